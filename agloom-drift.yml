references: error
# These are other projects, with faults that the tests need.
ignore: ["fixtures/**"]

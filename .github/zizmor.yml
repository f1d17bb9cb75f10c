rules:
  unpinned-uses:
    config:
      policies:
        # The examples are pasted into other repositories, where a hash of ours would never be updated.
        # GitHub's own actions are trusted like the runner. Any other action needs a hash.
        agloom/transpile-action: ref-pin
        actions/*: ref-pin
        github/*: ref-pin
        "*": hash-pin

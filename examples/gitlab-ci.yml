# A job for .gitlab-ci.yml. It needs the package among your dev dependencies.
agent-files:
  image: node:24
  variables:
    # At the default depth of 20 commits, history is cut off.
    GIT_DEPTH: 0
  rules:
    - if: $CI_PIPELINE_SOURCE == "merge_request_event"
    # GitLab shows what is new against the report of this branch.
    - if: $CI_COMMIT_BRANCH == $CI_DEFAULT_BRANCH
  script:
    - npm ci --ignore-scripts
    # With merged results, the diff's base would blame the request for what its target did.
    - base=${CI_MERGE_REQUEST_TARGET_BRANCH_SHA:-$CI_MERGE_REQUEST_DIFF_BASE_SHA}
    - npx --no agloom-drift check --committed --fail-on never --format gitlab > agent-files.json
    - npx --no agloom-drift check --committed --references error ${base:+--base $base --fail-on new-drift}
  artifacts:
    reports:
      codequality: agent-files.json

name: linksonde
description: Fail a build on new broken links, images, fragments and orphans, at their file and line.
branding: {icon: link, color: blue}

inputs:
  site:
    description: The directory that the site was built into, or its URL.
    required: true
  baseline:
    description: The file that --write-baseline made. Leave it empty to use none, and then give other gates.
    default: linksonde.baseline
  fail-on:
    description: The gates, such as new or 'broken-links>0,unreachable>2%'.
    default: new
  args:
    description: More flags for linksonde crawl. Quotes group words, and nothing is expanded.
    default: ""

outputs:
  exit-code:
    description: 0 if the gates passed, 1 if one failed, 2 if the crawl could not run, 3 if a gate is undecided.
    value: ${{ steps.check.outputs.exit-code }}
  cache:
    description: The crawl's cache, for linksonde report or diff in a later step.
    value: ${{ steps.check.outputs.cache }}

runs:
  using: composite
  steps:
    # Any recent Go fetches the toolchain that it needs, so the job's own is left alone.
    - id: go
      shell: bash
      run: command -v go >/dev/null || echo missing=true >>"$GITHUB_OUTPUT"

    - if: steps.go.outputs.missing == 'true'
      uses: actions/setup-go@v5
      with:
        go-version-file: ${{ github.action_path }}/go.mod
        cache: false

    - id: build
      shell: bash
      run: |
        CGO_ENABLED=0 GOTOOLCHAIN=auto GOWORK=off GOOS='' GOARCH='' \
          go -C "$GITHUB_ACTION_PATH" build -trimpath -buildvcs=false -o "$RUNNER_TEMP/linksonde-bin/" ./cmd/linksonde
        echo "$RUNNER_TEMP/linksonde-bin" >>"$GITHUB_PATH"

    - id: check
      shell: bash
      # The inputs reach the script only as variables, so none can become a command.
      env:
        SITE: ${{ inputs.site }}
        BASELINE: ${{ inputs.baseline }}
        FAIL_ON: ${{ inputs.fail-on }}
        ARGS: ${{ inputs.args }}
      run: |
        work=$(mktemp -d "$RUNNER_TEMP/linksonde.XXXXXX")
        flags=(--format github --cache "$work/site.linksonde" --report "$work/summary.md")
        [ -z "$BASELINE" ] || flags+=(--baseline "$BASELINE")
        [ -z "$FAIL_ON" ] || flags+=(--fail-on "$FAIL_ON")
        xargs printf '%s\0' <<<"$ARGS" >"$work/args"
        while IFS= read -r -d '' word; do
          [ -z "$word" ] || flags+=("$word")
        done <"$work/args"

        status=0
        linksonde crawl "${flags[@]}" -- "$SITE" || status=$?
        # GitHub drops a summary of more than 1 MiB.
        [ ! -f "$work/summary.md" ] || head -c 1000000 "$work/summary.md" >>"$GITHUB_STEP_SUMMARY"
        printf 'exit-code=%s\ncache=%s\n' "$status" "$work/site.linksonde" >>"$GITHUB_OUTPUT"
        exit "$status"

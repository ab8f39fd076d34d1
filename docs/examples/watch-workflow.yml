# Save this as .github/workflows/watch.yml. GitHub tells you when a scheduled run fails.
name: Watch the site
on:
  schedule:
    - cron: "17 3 * * *"
  workflow_dispatch:
permissions:
  contents: read
concurrency: watch # two runs at once would each save a cache without the other
jobs:
  watch:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
        with: {repository: OWNER/linksonde} # wherever you keep linksonde's repository
      - uses: actions/setup-go@v5
        with: {go-version-file: go.mod}
      - run: go install ./cmd/linksonde
      # An entry of GitHub's cache cannot be changed, so each run saves a new one and restores the latest.
      - uses: actions/cache/restore@v4
        with:
          path: site.linksonde
          key: linksonde-${{ github.run_id }}-${{ github.run_attempt }}
          restore-keys: linksonde-
      - run: linksonde crawl https://example.com --cache site.linksonde --fail-on regression --keep 7 --format github
      # The night of an alarm must be saved too, or the same alarm would be raised every night.
      - if: always() && hashFiles('site.linksonde') != ''
        uses: actions/cache/save@v4
        with:
          path: site.linksonde
          key: linksonde-${{ github.run_id }}-${{ github.run_attempt }}
      - if: always() && hashFiles('site.linksonde') != ''
        run: linksonde history site.linksonde --format markdown >>"$GITHUB_STEP_SUMMARY"

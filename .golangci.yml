version: "2"

linters:
  default: standard
  enable: [errorlint, gocritic, misspell, nolintlint, revive, unconvert, unparam]
  settings:
    govet:
      disable: [composites] # tests write edges as {from, to}
    misspell:
      locale: UK
      mode: restricted # comments only: HTTP and CSS spell the American way
  exclusions:
    presets: [std-error-handling]
    rules:
      # These are deprecated for other programs. Our own packages are what they are for.
      - linters: [staticcheck]
        text: 'SA1019: .*(own packages|Use Fetcher)'

issues:
  max-issues-per-linter: 0
  max-same-issues: 0

version: "2"
run:
  build-tags: [kernelgen, slow]
linters:
  default: standard
  enable: [errorlint, gocritic, nolintlint, predeclared, revive, unconvert, unparam, usetesting, wastedassign]
  exclusions:
    presets: [std-error-handling]
  settings:
    gocritic:
      disabled-checks: [appendAssign]
formatters:
  enable: [gofmt]
issues:
  max-issues-per-linter: 0
  max-same-issues: 0

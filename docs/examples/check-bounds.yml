# Copy to .github/workflows/ in a clone of chernoff. To check a study of your own,
# replace ci by its file, and the baselines by the CSVs of its `summarize` and `bounds`.
name: Check the bounds
on: [push, pull_request]
permissions:
  contents: read
jobs:
  check:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-go@v7
        with:
          go-version-file: go.mod
      - run: go build -o chernoff ./cmd/chernoff
      - run: ./chernoff run ci --out run
      - run: ./chernoff check run --format brief --baseline .ci/baseline.csv --baseline .ci/bounds.csv --junit junit.xml
      - if: always()
        run: ./chernoff report run -o report.html
      - if: always()
        uses: actions/upload-artifact@v7
        with:
          name: bounds
          path: |
            junit.xml
            report.html

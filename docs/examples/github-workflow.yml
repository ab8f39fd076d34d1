on: pull_request
jobs:
  links:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - run: make site # whatever builds public/
      - uses: OWNER/linksonde@main # wherever you keep linksonde's repository
        with: {site: public}

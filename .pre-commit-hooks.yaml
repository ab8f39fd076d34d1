- id: linksonde
  name: linksonde
  description: Fail on broken links, images, fragments and orphans that the baseline lacks.
  language: golang
  entry: linksonde crawl
  args: [public, --baseline, linksonde.baseline, --fail-on, new]
  # A change to any file may break a link in another.
  pass_filenames: false
  always_run: true

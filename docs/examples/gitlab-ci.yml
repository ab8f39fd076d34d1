links:
  needs: [build] # the job that keeps public/ as an artifact
  image:
    name: $CI_REGISTRY_IMAGE/linksonde # built from linksonde's Dockerfile
    entrypoint: [""]
  script:
    - linksonde crawl public --baseline linksonde.baseline --fail-on new --report linksonde.xml
  artifacts:
    when: always
    reports: {junit: linksonde.xml}

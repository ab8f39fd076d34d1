name: mkdocs
title: MkDocs
generator: ["mkdocs*"]
path: [search/main.js]
standalone: [search.html]

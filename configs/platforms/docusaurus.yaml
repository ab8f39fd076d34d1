name: docusaurus
title: Docusaurus
generator: ["Docusaurus*"]
standalone: [search.html, search/index.html]

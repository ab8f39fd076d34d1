name: documenter
title: Documenter
path: [siteinfo.js]
standalone: [search.html, search/index.html]

name: doxygen
title: Doxygen
generator: ["Doxygen*"]
# The search box loads the first kind, and the others are written whether or not anything links to them.
standalone: ["search/*.html", "dir_*.html", "{graph_legend,doxygen_crawl}.html"]

name: jekyll
title: Jekyll
generator: ["Jekyll*"]

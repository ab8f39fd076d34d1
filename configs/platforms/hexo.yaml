name: hexo
title: Hexo
generator: ["Hexo*"]

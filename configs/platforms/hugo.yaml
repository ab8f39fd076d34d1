name: hugo
title: Hugo
generator: ["Hugo*"]

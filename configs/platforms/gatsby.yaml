name: gatsby
title: Gatsby
generator: ["Gatsby*"]
standalone: [offline-plugin-app-shell-fallback/, _gatsby/]

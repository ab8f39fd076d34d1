# It has no signs, and so always applies: a saved copy of a site has these links without the headers.
name: cloudflare
title: Cloudflare
machinery: [/cdn-cgi/]

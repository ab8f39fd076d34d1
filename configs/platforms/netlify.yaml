# It has no signs, and so always applies: the host answers these URLs, and a build directory lacks them.
name: netlify
title: Netlify
machinery: [/.netlify/]

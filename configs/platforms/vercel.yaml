# It has no signs, and so always applies: the host answers these URLs, and a build directory lacks them.
name: vercel
title: Vercel
machinery: [/_vercel/]

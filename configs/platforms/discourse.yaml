name: discourse
title: Discourse
generator: ["Discourse*"]
header: [x-discourse-route]
machinery:
  - "/{admin,auth,email,search,session,user-api-key,badges,my,g,u,login,signup}{,/}"
  - "*.rss"

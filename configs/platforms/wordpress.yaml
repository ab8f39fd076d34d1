name: wordpress
title: WordPress
generator: ["WordPress*"]
path: [wp-content/themes/, wp-includes/]
machinery:
  - wp-admin/
  - wp-json/
  - "{wp-login,wp-signup,wp-comments-post,wp-trackback,wp-cron,xmlrpc}.php"
  - "*/trackback/"
  - "*{?,&}{rest_route,add-to-cart,remove_item,_wpnonce}=*"
drop-param: [replytocom, unapproved, moderation-hash, doing_wp_cron]

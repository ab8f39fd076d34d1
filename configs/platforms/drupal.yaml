name: drupal
title: Drupal
generator: ["Drupal*"]
header: ["x-generator: Drupal*", x-drupal-cache, x-drupal-dynamic-cache]
machinery:
  - "{/,/index.php/}{admin,search}/"
  - "{comment/reply,node/add,filter/tips,media/oembed}{,/}"
  - "user/{login,logout,register,password}{,/}"
  - "node/*/{edit,delete,revisions}"
drop-param: [destination]

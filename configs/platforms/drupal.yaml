name: drupal
title: Drupal
generator: ["Drupal*"]
header: ["x-generator: Drupal*", x-drupal-cache, x-drupal-dynamic-cache]
machinery:
  - "{/,/index.php/}{admin,search}/"
  - "{/,/index.php/}{comment/reply,node/add,filter/tips,media/oembed}{,/}"
  - "{/,/index.php/}user/{login,logout,register,password}{,/}"
  - "{/,/index.php/}node/*/{edit,delete,revisions}"
drop-param: [destination]

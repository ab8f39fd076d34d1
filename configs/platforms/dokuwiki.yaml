name: dokuwiki
title: DokuWiki
generator: ["DokuWiki*"]
wiki: true
machinery:
  # Every action but a page's own view. The index and the recent changes link to every orphan.
  - "*{?,&}{do,idx,rev,at}=*"
  - "!*{?,&}do=show"
  - feed.php
  - "lib/exe/{ajax,detail,indexer,manifest,mediamanager,opensearch,taskrunner}.php"
  - "{_detail,_export}/"

name: mediawiki
title: MediaWiki
generator: ["MediaWiki*"]
machinery:
  # Special pages, in the names of 42 languages. They hold the generated lists, which link to every orphan.
  - "*{/,title=}{Berezi,Eri,Especial,Istimewa,Khas,Posebno,Speciaal,Special,Specialaĵo,Speciale,Specialus,Speciel,Speciális,Speciální,Specjalna,Spesial,Spezial,Spécial,Toiminnot,Özel,Đặc_biệt,Špeciálne,Ειδικό,Посебно,Служебная,Специални,Спеціальна,מיוחד,خاص,ویژه,विशेष,বিশেষ,พิเศษ,特別,特殊,특수}:*"
  - "*{?,&}{action,veaction,mobileaction,oldid,diff,curid,printable,redirect,returnto,search,feed,useskin,uselang}=*"
  - "{api,rest,load,thumb,opensearch_desc}.php"
# The further pages of a long category.
content: ["*title=*&{pagefrom,subcatfrom,filefrom}=*"]
broken:
  - "*&redlink=1"
  # The skin adds red links of its own, to talk pages and user pages. A namespace
  # ends in a colon with no space after it, unlike a title such as "Alien: Covenant".
  - "!*title=*:*"
  - "*title=*:_*&redlink=1"
  - "!*title=*:*:_*"
  - "*title={Category,Template,Help}:*&redlink=1"

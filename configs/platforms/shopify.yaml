name: shopify
title: Shopify
header: ["powered-by: Shopify", x-shopid, x-shopify-stage]
path: [/cdn/shop/]
machinery:
  - "/{admin,cart,checkout,checkouts,orders,account,search,customer_authentication}{,/}"
  - "/{collections,blogs}/*{+,%2B}*"
  - "*{?,&}{sort_by=,filter.,preview_theme_id=}*"
drop-param: [variant, _pos, _sid, _ss, _psq, _fid, pr_prod_strat, pr_rec_id, pr_rec_pid, pr_ref_pid, pr_seq]

# Query parameters that only say where a visitor came from. Names match in any case, and * is a wildcard.
# A name that some site might use to choose a page, such as ref or source, does not belong here.
tracking: [utm_*, gclid, gclsrc, dclid, gbraid, wbraid, gad_source, gad_campaignid, srsltid, _ga, _gl,
  fbclid, igshid, msclkid, twclid, ttclid, yclid, li_fat_id, mc_cid, mc_eid, mkt_tok, _hsenc, _hsmi,
  __hstc, __hssc, __hsfp, hsctatracking, pk_campaign, pk_kwd, pk_source, pk_medium, pk_content, pk_vid,
  mtm_campaign, mtm_kwd, mtm_keyword, mtm_source, mtm_medium, mtm_content, mtm_cid, wt.mc_id]

# Session ids, in the query or after a semicolon in the path. One with a vaguer name,
# such as sid, is dropped only where the start page shows that it changes with each visit.
sessions: [jsessionid, phpsessid, aspsessionid*, cfid, cftoken, oscsid, zenid, cgisessid]

# Files of a build directory that a host, a service worker or a search engine asks for by name.
standalone: ["{400,401,403,404,410,500,502,503,50x}.{html,htm}", "{404,500}/index.html", "/{200,offline,_not-found}{.html,/index.html}",
  "yandex_*.html", "baidu_verify_*.html"]

# Directories of a build that hold other people's packages, or previews of pull requests.
# A file there is a page only if a link or the sitemap names it.
vendored: ["{node_modules,bower_components,site_libs,third_party,vendor,*.docset}/", "{assets,static}/{,*/}{js,javascripts,libs,plugins,vendors}/",
  "previews/PR*/", "{pr-preview,pr-previews}/"]

# Scripts of a build directory that hold a menu. A search index or a router names every page, and does not belong here.
menus: ["{crates,menudata,navtreedata,toc,nav,navbar,navigation,menu,sidebar}.js", "toc-*.js"]

# Where a sitemap is looked for, in this order, if robots.txt names none.
sitemaps: [sitemap.xml, sitemap_index.xml, sitemap-index.xml, wp-sitemap.xml, sitemap.xml.gz, sitemap.txt, sitemap/sitemap-index.xml, sitemap/sitemap.xml]

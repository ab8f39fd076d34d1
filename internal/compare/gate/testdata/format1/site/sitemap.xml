<urlset xmlns:xhtml="http://www.w3.org/1999/xhtml">
<url><loc>https://site.invalid/</loc><xhtml:link rel="alternate" hreflang="fr_FR" href="https://site.invalid/fr/"/></url>
<url><loc>https://site.invalid/lazy.html</loc></url>
<url><loc>https://site.invalid/names.html</loc></url>
<url><loc>https://site.invalid/moved.html</loc></url>
<url><loc>https://site.invalid/hidden.html</loc></url>
<url><loc>https://site.invalid/sheets.html</loc></url>
<url><loc>https://site.invalid/known.html</loc></url>
<url><loc>https://site.invalid/fragments.html</loc></url>
<url><loc>https://site.invalid/orphan.html</loc></url>
<url><loc>https://site.invalid/replaced.html</loc></url>
<url><loc>https://site.invalid/behind.html</loc></url>
<url><loc>https://site.invalid/private/a.html</loc></url>
<url><loc>https://site.invalid/unbuilt.html</loc></url>
</urlset>

name: sphinx
title: Sphinx
path: ["_static/{documentation_options.js,doctools.js}"]
standalone: ["{search,genindex,genindex-*,py-modindex}{.html,/index.html}", _static/]

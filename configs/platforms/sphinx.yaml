name: sphinx
title: Sphinx
path: ["_static/{documentation_options.js,doctools.js}"]
standalone: ["{search,genindex,py-modindex}{.html,/index.html}", _static/]

name: rustdoc
title: rustdoc
generator: ["rustdoc*"]
# A trait's page asks for its implementors in other crates, and there is no such file if it has none.
machinery: ["{trait.impl,type.impl,implementors}/"]
# Scripts link to these.
standalone: ["{help,settings,scrape-examples-help}.html", "src/*.rs.html"]

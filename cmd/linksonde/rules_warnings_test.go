package main

import (
	"fmt"
	"testing"
)

func TestARuleThatSeesLessThanItSeemsWarns(t *testing.T) {
	t.Parallel()
	url, cache := catalogue(t, 90, pricedUnlessThird).URL, newCache(t)
	crawlJSON(t, url, cache, "--budget", "40").exits(0)
	config := writeFile(t, "rules.yaml", `rules: [{name: late, require: .price}, {name: nowhere, pattern: /shop/*, require: .price}]`)
	r := crawlJSON(t, url, cache, "--continue", "--budget", "all", "--config", config).exits(0).result()
	holdsAll(t, fmt.Sprint(r.Warnings), "without the facts for late", "rule nowhere matches no listed URL")
}

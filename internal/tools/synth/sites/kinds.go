package sites

// A Kind is a shape of site, which can be generated at any size.
type Kind struct {
	Name string
	// Computed is set if pages are made on request, so that a million cost little.
	Computed bool
	build    func(n int) *Site
}

// Build returns the site of this kind with n listed pages.
func (k Kind) Build(n int) *Site {
	site := k.build(n)
	site.Name = k.Name
	return site
}

// windowed is a shop with 500 products to a category, breadcrumbs and windowed pagers.
func windowed(n int, change func(*ShopPlan)) *Site {
	plan := ShopPlan{Pages: n, Orphans: 0.02, Broken: 0.01, Related: 4, PerPage: 25, CategoryPages: 20, Window: 4, Sorted: true, Seed: 7}
	change(&plan)
	return Shop(plan)
}

// Kinds lists the generated kinds of site.
func Kinds() []Kind {
	return []Kind{
		{"windowed shop", true, func(n int) *Site { return windowed(n, func(*ShopPlan) {}) }},
		{"40 categories", true, func(n int) *Site {
			return windowed(n, func(p *ShopPlan) { p.CategoryPages = ceilDiv(n, 40*p.PerPage) })
		}},
		{"long blog", true, func(n int) *Site { return LongBlog(n, 0.02, 8) }},
		{"no breadcrumbs", true, func(n int) *Site { return windowed(n, func(p *ShopPlan) { p.NoBreadcrumbs = true }) }},
		{"broken pager", false, func(n int) *Site {
			return windowed(n, func(p *ShopPlan) { p.CategoryPages, p.Window, p.Related, p.BrokenPage = 100, 0, 0, 5 })
		}},
		{"unsorted shop", true, func(n int) *Site {
			return Shop(ShopPlan{Pages: n, Orphans: 0.05, DeadEnds: 0.01, Broken: 0.02, Redirected: 0.005, Related: 2, Facets: true, Seed: 1})
		}},
		// With two products a page, no small budget finishes the pagination.
		{"deep shop", true, func(n int) *Site {
			return Shop(ShopPlan{Pages: n, DeadEnds: 0.01, Broken: 0.02, PerPage: 2, CategoryPages: n / 20, Facets: true, Seed: 2})
		}},
		// It has so many orphans that a small sample can bound them from below.
		{"neglected shop", true, func(n int) *Site {
			return Shop(ShopPlan{Pages: n, Orphans: 0.3, DeadEnds: 0.02, Broken: 0.1, Redirected: 0.05, Related: 2, Facets: true, Seed: 6})
		}},
		{"blog", false, func(n int) *Site { return Blog(n, 3) }},
		{"wiki", false, func(n int) *Site { return Wiki(n, 4) }},
		{"wiki with two indexes", false, func(n int) *Site { return IndexedWiki(n, 9) }},
		{"islands", false, func(n int) *Site { return Islands(n, 5) }},
	}
}

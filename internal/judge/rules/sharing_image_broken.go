package rules

import "github.com/linksonde/linksonde/crawl/result"

// SharingImageBroken counts the broken URLs that pages name as their image for sharing.
var SharingImageBroken = register(&Rule{
	Name: "sharing-image-broken", Title: "Broken sharing images", Severity: result.Warning,
	Meaning: "Pages name these images in og:image or twitter:image, and they answer with an error, so a shared link has no picture.",
	Remedy:  "Restore the images, or correct the meta tags.",
	Do:      "Restore the sharing image {target}, or correct the meta {tag|tags} {where}.",
	Source:  "The Open Graph protocol",
	Checked: func(s *Site) bool { return checksAssets(s) && s.hasSecondDetails() },
	Targets: func(s *Site) Finder {
		index := s.useResources()
		index.Sharing = true
		return brokenResources{s, index.SharingImages()}
	},
})

// hasSecondDetails reports whether the run began with a release that stores them.
func (s *Site) hasSecondDetails() bool {
	if s.Read == nil {
		return true
	}
	start := s.Graph.Start()
	home := s.stored(start[len(start)-1]) // a run that was killed at once may lack it
	return home.URL == "" || home.Details != nil && Revision(home.Details.Revision) >= SecondRevision
}

package cache

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

// prunedSuffix marks the cache of a child that is to prune it.
const prunedSuffix = ".to-prune"

func TestPruneKeepsTheOtherRunsWholeInEveryFormat(t *testing.T) {
	for name, runs := range map[string][]*modelRun{"format1": fixtureRuns(), "format2": detailedRuns(), "format3": thirdRuns()} {
		path := filepath.Join(t.TempDir(), name)
		check(t, os.WriteFile(path, must(os.ReadFile("testdata/"+name+".linksonde")), 0o600))
		c := must(Open(path))
		last := must(c.Run(c.Runs()))
		_, started := c.Info(1)
		oldest, newest := last.Fetched()
		check(t, c.Prune(map[int][]byte{1: []byte("summary")}))

		c = must(OpenReadOnly(path))
		runs[0] = &modelRun{info: "summary"}
		check(t, compareWithRuns(c, runs))
		if _, now := c.Info(1); !now.Equal(started) {
			t.Errorf("%s: the dropped run began at %v, and now at %v", name, started, now)
		}
		if from, to := must(c.Run(c.Runs())).Fetched(); c.Runs() > 1 && (!from.Equal(oldest) || !to.Equal(newest)) {
			t.Errorf("%s: the times of a kept run's pages have changed", name)
		}
		check(t, c.Close())
	}
}

// addNight adds a run that shares half of its pages with the run before.
func addNight(c *Cache, night int) {
	r := must(c.NewRun([]byte("kept"), noise(2000)))
	for i := range 400 {
		must(0, r.Put(pageOf(200*night+i, 20)))
	}
}

func allBut(c *Cache, last int) map[int][]byte {
	dropped := map[int][]byte{}
	for n := 1; n <= c.Runs()-last; n++ {
		dropped[n] = []byte("dropped")
	}
	return dropped
}

func TestPruneStopsTheFileFromGrowing(t *testing.T) {
	c, path := create(t)
	check(t, c.Close())
	link := path + ".link"
	if os.Symlink(path, link) != nil {
		link = path
	}
	var sizes []int64
	for night := range 12 {
		c := must(Open(link))
		addNight(c, night)
		check(t, c.Prune(allBut(c, 3)))
		sizes = append(sizes, must(os.Stat(path)).Size())
	}
	if 2*sizes[11] > 3*sizes[3] || sizes[3] <= sizes[0] {
		t.Errorf("with three runs kept, the sizes were %v", sizes)
	}
}

func pruneUntilKilled(path string) {
	fmt.Println(0)
	for {
		c := must(Open(path))
		must(0, c.Prune(allBut(c, 2)))
	}
}

func TestPruneSurvivesAKill(t *testing.T) {
	path := filepath.Join(t.TempDir(), "cache"+prunedSuffix)
	c := must(Create(path, "site"))
	for night := range 4 {
		addNight(c, night)
	}
	check(t, c.Close())
	random := rand.New(rand.NewPCG(5, 6))
	for range 12 {
		killAfter(t, path, time.Duration(random.Int64N(int64(60*time.Millisecond))))
		c := must(OpenReadOnly(path))
		for night := 2; night < 4; night++ {
			r := must(c.Run(night + 1))
			if _, ok, err := r.Page(urlOf(200*night + 399)); !ok || err != nil || r.Len() != 400 || r.ListedCount() != 2000 {
				t.Fatalf("run %d has %d pages and %d listed: %v", night+1, r.Len(), r.ListedCount(), err)
			}
		}
		check(t, c.Close())
	}
}

func TestAReaderCannotPrune(t *testing.T) {
	path := copyOfFormat1(t)
	err := must(OpenReadOnly(path)).Prune(map[int][]byte{1: nil})
	if err == nil || !strings.Contains(err.Error(), "reading only") {
		t.Errorf("got %v", err)
	}
	c := must(OpenReadOnly(path))
	check(t, errors.Join(compareWithFixture(c), c.Close()))
}

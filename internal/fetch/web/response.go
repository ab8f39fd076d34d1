package web

import (
	"context"
	"errors"
	"io"
	"math/bits"
	"net/http"
	"strconv"
	"sync"
	"time"
)

// MaxBody is the most bytes that ReadAll returns.
const MaxBody = 32 << 20

const (
	// At most largeBodies bodies over largeSize are held at once, which bounds
	// the memory that a site of endless pages can take.
	largeBodies = 3
	largeSize   = 2 << 20
	smallestLog = 15
	sniffSize   = 512
	// An unwanted body is read to its end, to keep the connection, if it is
	// this short and this quick.
	drainSize = 16 << 10
	drainTime = 100 * time.Millisecond
)

var buffers [11]sync.Pool // of *[]byte, for bodies of 1<<(smallestLog+i) bytes, up to MaxBody

// A Response and all that is read from it last until Get's callback returns.
type Response struct {
	Status int
	Header http.Header
	// Latency is the time until the headers came.
	Latency time.Duration
	// Unchanged is set for a 304 that answers a conditional request.
	Unchanged bool

	sent      sentHeaders
	ctx       context.Context
	body      io.Reader
	length    int64 // negative if unknown
	gunzipper *gunzipper
	opened    bool
	buffer    *[]byte
	large     chan struct{}
	isLarge   bool
}

// ReadAll returns the inflated body, or an error if that is past MaxBody. If
// wanted is not nil, it is shown the start of the body, and can stop the
// download: the result is then nil.
func (r *Response) ReadAll(wanted func(start []byte) bool) ([]byte, error) {
	body, err := r.Body()
	if err != nil {
		return nil, err
	}
	data := []byte{}
	for {
		if len(data) == cap(data) {
			if data, err = r.grow(data, wanted == nil); err != nil {
				return nil, err
			}
		}
		n, err := body.Read(data[len(data):cap(data)])
		data = data[:len(data)+n]
		ended := errors.Is(err, io.EOF)
		if wanted != nil && (ended || len(data) >= sniffSize) {
			if !wanted(data) {
				return nil, nil
			}
			wanted = nil
		}
		switch {
		case len(data) > MaxBody:
			return nil, ErrLargeBody
		case ended:
			r.keep(data)
			return data, nil
		case err != nil:
			return nil, err
		}
	}
}

// grow moves data to a larger buffer, if sure then to one that holds the whole body.
func (r *Response) grow(data []byte, sure bool) ([]byte, error) {
	var size int
	switch {
	case sure && r.length > MaxBody:
		return nil, ErrLargeBody
	case sure && r.length >= int64(len(data)):
		size = int(r.length)
	case len(data) > largeSize:
		size = MaxBody
	default:
		size = min(4*(len(data)-1), largeSize)
	}
	if size > largeSize && !r.isLarge {
		select {
		case r.large <- struct{}{}:
			r.isLarge = true
		case <-r.ctx.Done():
			return nil, r.ctx.Err()
		}
	}
	next, _ := buffers[class(size)].Get().(*[]byte)
	if next == nil {
		// The spare byte lets a read find the end of a body that fills the rest.
		next = new(make([]byte, 1<<(smallestLog+class(size))+1))
	}
	data = append((*next)[:0], data...)
	r.recycle()
	r.buffer = next
	return data, nil
}

func class(size int) int {
	return max(0, bits.Len(uint(max(size, 1)-1))-smallestLog)
}

func (r *Response) recycle() {
	if r.buffer != nil {
		buffers[class(len(*r.buffer)-1)].Put(r.buffer)
	}
}

func (r *Response) release(cancel func()) {
	r.recycle()
	if r.isLarge {
		<-r.large
	}
	if r.gunzipper != nil {
		gunzippers.Put(r.gunzipper)
	}
	if !r.opened && r.length != 0 && r.length <= drainSize && (r.length > 0 || r.Status >= http.StatusMultipleChoices) {
		defer time.AfterFunc(drainTime, cancel).Stop()
		_, _ = io.CopyN(io.Discard, r.body, drainSize+1) // a failure only costs the connection
	}
}

// RetryAfter returns the wait that the server asked for, in seconds or as a date.
func (r *Response) RetryAfter() time.Duration {
	value := r.Header.Get("Retry-After")
	if seconds, err := strconv.ParseFloat(value, 64); err == nil && seconds > 0 {
		return time.Duration(min(seconds, 1e9) * float64(time.Second))
	}
	until, err := http.ParseTime(value)
	if err != nil {
		return 0
	}
	now, err := http.ParseTime(r.Header.Get("Date")) // the server's clock may differ from ours
	if err != nil {
		now = time.Now()
	}
	return max(0, until.Sub(now))
}

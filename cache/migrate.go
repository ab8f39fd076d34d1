package cache

import bolt "go.etcd.io/bbolt"

// valuesOf returns the bucket that holds the values, in any format.
func valuesOf(tx *bolt.Tx) *bolt.Bucket {
	for _, name := range [...]string{formatBucket, secondBucket} {
		if outer := tx.Bucket([]byte(name)); outer != nil {
			return outer.Bucket([]byte(valuesBucket))
		}
	}
	return tx.Bucket([]byte(valuesBucket))
}

// migrate turns an older file into one of today's format, as part of its first
// commit. No value changes: an older record is that of a page with fewer details.
func migrate(tx *bolt.Tx) error {
	if tx.Bucket([]byte(formatBucket)) != nil {
		return nil
	}
	outer, err := tx.CreateBucket([]byte(formatBucket))
	if err != nil {
		return err
	}
	second := tx.Bucket([]byte(secondBucket)) // nil, which is the top level, in format 1
	if err := tx.MoveBucket([]byte(valuesBucket), second, outer); err != nil || second == nil {
		return err
	}
	return tx.DeleteBucket([]byte(secondBucket))
}

package cache

import bolt "go.etcd.io/bbolt"

// valuesOf returns the bucket that holds the values, in either format.
func valuesOf(tx *bolt.Tx) *bolt.Bucket {
	if outer := tx.Bucket([]byte(formatBucket)); outer != nil {
		return outer.Bucket([]byte(valuesBucket))
	}
	return tx.Bucket([]byte(valuesBucket))
}

// migrate turns a file of format 1 into one of format 2, as part of its first
// commit. No value changes: a record of format 1 is that of a page with no details.
func migrate(tx *bolt.Tx) error {
	if tx.Bucket([]byte(formatBucket)) != nil {
		return nil
	}
	outer, err := tx.CreateBucket([]byte(formatBucket))
	if err != nil {
		return err
	}
	return tx.MoveBucket([]byte(valuesBucket), nil, outer)
}

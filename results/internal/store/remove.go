package store

import "os"

// Remove deletes a part whose contents are in another, or are not wanted. As in a repair, its receipt goes first.
func (s *Store[Index]) Remove(p *Part[Index]) error {
	if err := ignoreMissing(os.Remove(s.receiptPath(p.Name))); err != nil {
		return err
	}
	return ignoreMissing(os.Remove(s.path(p.Name)))
}

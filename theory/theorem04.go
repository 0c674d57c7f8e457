package theory

import (
	"cmp"
	"slices"
)

// theorem4 sets DCT against the best test. The printed ratio 1 rests on
// Theorem 2, and becomes I*(i)/I(i) (E1).
func (s *Setting) theorem4() []Bound {
	objection := cmp.Or(
		objectIf(s.Scheme.Alone, "a lone sensor sends nothing"),
		objectIf(s.Simultaneous, "only the latched rule tends to four channel uses"),
		objectIf(s.Channel.Packets(s.hypotheses()) > 1, "it needs packets of at least M reals"))
	return slices.Concat(
		wrong("E1", s.ratioBounds("thm4", Printed, 1)...),
		attained(s.ratioBounds("thm4", Corrected, s.JointCapability/s.capability())...),
		unless(objection, fourChannelUses("thm4", Printed)))
}

// fourChannelUses counts v, I, one preference and the halt.
func fourChannelUses(theorem string, form Form) Bound {
	return Bound{
		Name: theorem + ".channel_uses", Form: form, Value: 4, Applies: true,
		Quantity: ChannelUses, Order: 1, Side: EqualTo, Limit: &Limit{4, 1},
	}
}

package main

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestDebianVersionsSortAsReleasesDo(t *testing.T) {
	need(t, "bash")
	need(t, "dpkg")
	earlier := "0"
	for _, c := range []struct{ semantic, debian string }{
		{"0.0.0+20260101.1a2b3c4", "0.0.0+20260101.1a2b3c4"},
		{"1.2.0-beta-2", "1.2.0~beta~2"},
		{"1.2.0-rc.1", "1.2.0~rc.1"},
		{"1.2.0-rc.10+build-5", "1.2.0~rc.10+build.5"},
		{"1.2.0", "1.2.0"},
	} {
		got, err := shell(t, "../..", ".ci/deb-version "+c.semantic)
		require.NoError(t, err, got)
		require.Equal(t, c.debian, strings.TrimSpace(got))
		complaint, err := shell(t, ".", "dpkg --compare-versions "+earlier+" lt "+c.debian)
		require.NoError(t, err, c.debian)
		require.Empty(t, complaint)
		earlier = c.debian
	}
}

//go:build !purego

#include "textflag.h"

// func indexPair(s []byte, first, last byte, distance int) int
//
// SI is s, DI is s plus distance, DX is the length and AX the offset of a block.
// Y0 has first in every byte, and Y1 has last.
TEXT ·indexPair(SB), NOSPLIT, $0-48
	MOVQ         s_base+0(FP), SI
	MOVQ         s_len+8(FP), DX
	MOVQ         distance+32(FP), DI
	MOVBLZX      first+24(FP), AX
	MOVBLZX      last+25(FP), BX
	VMOVD        AX, X0
	VMOVD        BX, X1
	VPBROADCASTB X0, Y0
	VPBROADCASTB X1, Y1
	ADDQ         SI, DI
	XORL         AX, AX

block:
	VPCMPEQB  (SI)(AX*1), Y0, Y2
	VPCMPEQB  (DI)(AX*1), Y1, Y3
	VPAND     Y2, Y3, Y2
	VPMOVMSKB Y2, BX
	TZCNTL    BX, BX // sets the carry if no bit is set
	JCC       found
	ADDQ      $32, AX
	CMPQ      AX, DX
	JB        block

	// The result is -1 if the offset is not below the length. That covers a pair in the
	// bytes after s, and also the end of the loop, where AX is past s already.
found:
	ADDQ    BX, AX
	MOVQ    $-1, BX
	CMPQ    AX, DX
	CMOVQCC BX, AX
	MOVQ    AX, ret+40(FP)
	VZEROUPPER
	RET

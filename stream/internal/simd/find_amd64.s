//go:build !purego

#include "go_asm.h"
#include "textflag.h"

DATA quotes<>+0(SB)/4, $0x22222222
DATA quotes<>+4(SB)/4, $0x27272727
GLOBL quotes<>(SB), RODATA|NOPTR, $8

// This is the twin of findNamePortable. The candidates in a block agree with the name in their first
// and last byte. R8 has the masks of " and R9 those of ' in all blocks so far, folded together.
// func findNameAVX2(data []byte, name *Needle) (at int, outside bool)
TEXT ·findNameAVX2(SB), NOSPLIT, $0-41
	MOVQ         data_base+0(FP), SI
	MOVQ         data_len+8(FP), DX
	MOVQ         name+24(FP), R10
	MOVL         Needle_Length(R10), R11
	VPBROADCASTB Needle_Bytes(R10), Y0
	VPBROADCASTB (Needle_Bytes-1)(R10)(R11*1), Y1
	VPBROADCASTD quotes<>+0(SB), Y4
	VPBROADCASTD quotes<>+4(SB), Y5
	LEAQ         -1(SI)(R11*1), DI
	XORL         AX, AX
	XORL         R8, R8
	XORL         R9, R9

block:
	VMOVDQU   (SI)(AX*1), Y6
	VPCMPEQB  Y6, Y4, Y2
	VPCMPEQB  Y6, Y5, Y3
	VPMOVMSKB Y2, R12
	VPMOVMSKB Y3, R13
	VPCMPEQB  Y6, Y0, Y2
	VPCMPEQB  (DI)(AX*1), Y1, Y3
	VPAND     Y2, Y3, Y2
	VPMOVMSKB Y2, BX

candidate:
	TZCNTL    BX, CX
	JCS       next
	BLSRL     BX, BX
	LEAQ      (AX)(CX*1), R15
	CMPQ      R15, DX
	JAE       none
	VMOVDQU   (SI)(R15*1), Y2
	VPCMPEQB  Needle_Bytes(R10), Y2, Y2
	VPMOVMSKB Y2, R14
	INCL      R14
	BZHIL     R11, R14, R14
	JNZ       candidate
	BZHIL     CX, R12, R12
	BZHIL     CX, R13, R13
	XORL      R12, R8
	POPCNTL   R8, R8
	ANDL      $1, R8
	ORL       R13, R9
	ORL       R9, R8
	SETEQ     outside+40(FP)
	MOVQ      R15, at+32(FP)
	VZEROUPPER
	RET

next:
	XORL R12, R8
	ORL  R13, R9
	ADDQ $32, AX
	CMPQ AX, DX
	JB   block

none:
	MOVQ $-1, at+32(FP)
	MOVB $0, outside+40(FP)
	VZEROUPPER
	RET

//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// By the low half of a byte: the one special byte that has it, and that byte's forms.
DATA specials<>+0(SB)/8, $0x0026000000000000
DATA specials<>+8(SB)/8, $0x00000d00000a0900
DATA specials<>+16(SB)/8, $0x0006000000000000
DATA specials<>+24(SB)/8, $0x0000070000040400
GLOBL specials<>(SB), RODATA|NOPTR, $32

// 32 bytes from index 32 - n keep the first n of a block.
DATA firstBytes<>+0(SB)/8, $-1
DATA firstBytes<>+8(SB)/8, $-1
DATA firstBytes<>+16(SB)/8, $-1
DATA firstBytes<>+24(SB)/8, $-1
GLOBL firstBytes<>(SB), RODATA|NOPTR, $64

// GATHER adds the forms of the bytes in Y0 to Y4, and the bytes themselves to Y5.
#define GATHER \
	VPSHUFB  Y0, Y2, Y1 \
	VPCMPEQB Y0, Y1, Y1 \
	VPOR     Y0, Y5, Y5 \
	VPSHUFB  Y0, Y3, Y0 \
	VPAND    Y0, Y1, Y1 \
	VPOR     Y1, Y4, Y4

// TAKE sets a bit of AX if that bit is set in any byte of a register.
#define TAKE(reg, shift, bit) \
	VPSLLW    $shift, reg, Y0 \
	VPMOVMSKB Y0, BX          \
	NEGL      BX              \
	SBBL      BX, BX          \
	ANDL      $bit, BX        \
	ORL       BX, AX

// The twin of formsPortable. It reads into the buffer's padding.
// func formsAVX2(raw []byte) textForm
TEXT ·formsAVX2(SB), NOSPLIT, $0-25
	MOVQ           raw_base+0(FP), SI
	MOVQ           raw_len+8(FP), DX
	VBROADCASTI128 specials<>+0(SB), Y2
	VBROADCASTI128 specials<>+16(SB), Y3
	VPXOR          Y4, Y4, Y4
	VPXOR          Y5, Y5, Y5
	JMP            test

block:
	VMOVDQU (SI), Y0
	GATHER
	ADDQ    $32, SI

test:
	SUBQ    $32, DX
	JGT     block
	LEAQ    firstBytes<>(SB), AX
	SUBQ    DX, AX
	VMOVDQU (SI), Y0
	VPAND   (AX), Y0, Y0
	GATHER
	XORL    AX, AX
	TAKE(Y4, 7, const_literalText)
	TAKE(Y4, 6, const_plainText)
	TAKE(Y4, 5, const_attributeText)
	TAKE(Y5, 0, const_beyondASCII)
	MOVB    AX, ret+24(FP)
	VZEROUPPER
	RET

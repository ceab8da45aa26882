//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// Both tables are indexed by the low half of a byte. The first has the one special byte with that half,
// and the second has the forms of that byte.
DATA specials<>+0(SB)/8, $0x0026000000000000
DATA specials<>+8(SB)/8, $0x00000d00000a0900
DATA specials<>+16(SB)/8, $0x0006000000000000
DATA specials<>+24(SB)/8, $0x0000070000040400
GLOBL specials<>(SB), RODATA|NOPTR, $32

// The 32 bytes from index 32 - n on are a mask that keeps the first n bytes of a block.
DATA firstBytes<>+0(SB)/8, $-1
DATA firstBytes<>+8(SB)/8, $-1
DATA firstBytes<>+16(SB)/8, $-1
DATA firstBytes<>+24(SB)/8, $-1
GLOBL firstBytes<>(SB), RODATA|NOPTR, $64

// LAST loads the block at SI into Y0, with zeros past the end. DX is its length less 32.
#define LAST \
	LEAQ    firstBytes<>(SB), AX \
	SUBQ    DX, AX               \
	VMOVDQU (SI), Y0             \
	VPAND   (AX), Y0, Y0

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

// This is the twin of FormsPortable. It reads up to 32 bytes past the end of raw.
// func formsAVX2(raw []byte) Forms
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
	LAST
	GATHER
	XORL    AX, AX
	TAKE(Y4, 7, const_LiteralText)
	TAKE(Y4, 6, const_PlainText)
	TAKE(Y4, 5, const_AttributeText)
	TAKE(Y5, 0, const_BeyondASCII)
	MOVB    AX, ret+24(FP)
	VZEROUPPER
	RET

// CHECK adds the faults of the block in Y0, which follows that in Y1, to Y4.
#define CHECK \
	VPERM2I128 $0x21, Y0, Y1, Y1 \
	VPALIGNR   $14, Y1, Y0, Y2   \
	VPALIGNR   $13, Y1, Y0, Y3   \
	VPALIGNR   $15, Y1, Y0, Y1   \
	VPSUBUSB   Y9, Y2, Y2        \
	VPSUBUSB   Y10, Y3, Y3       \
	VPOR       Y2, Y3, Y3        \
	VPAND      Y11, Y3, Y3       \
	VPSRLW     $4, Y1, Y2        \
	VPAND      Y8, Y2, Y2        \
	VPAND      Y8, Y1, Y1        \
	VPSHUFB    Y2, Y5, Y2        \
	VPSHUFB    Y1, Y6, Y1        \
	VPAND      Y2, Y1, Y1        \
	VPSRLW     $4, Y0, Y2        \
	VPAND      Y8, Y2, Y2        \
	VPSHUFB    Y2, Y7, Y2        \
	VPAND      Y2, Y1, Y1        \
	VPXOR      Y3, Y1, Y1        \
	VPOR       Y1, Y4, Y4

// These bytes are the mask of a low half, the two amounts that bring the lead byte of a sequence of three
// and of four down to 0x80, and the high bit.
DATA splats<>+0(SB)/4, $0x8070600f
GLOBL splats<>(SB), RODATA|NOPTR, $4

// This is the twin of utf8.Valid. It reads up to 32 bytes past the end of text, and clears them, so the last
// block ends in a zero, which exposes an unfinished sequence.
// func isUTF8AVX2(text []byte) bool
TEXT ·isUTF8AVX2(SB), NOSPLIT, $0-25
	MOVQ           text_base+0(FP), SI
	MOVQ           text_len+8(FP), DX
	VBROADCASTI128 ·pairFaults+0(SB), Y5
	VBROADCASTI128 ·pairFaults+16(SB), Y6
	VBROADCASTI128 ·pairFaults+32(SB), Y7
	VPBROADCASTB   splats<>+0(SB), Y8
	VPBROADCASTB   splats<>+1(SB), Y9
	VPBROADCASTB   splats<>+2(SB), Y10
	VPBROADCASTB   splats<>+3(SB), Y11
	VPXOR          Y0, Y0, Y0
	VPXOR          Y4, Y4, Y4
	JMP            test

block:
	VMOVDQU   (SI), Y0
	ADDQ      $32, SI
	VPOR      Y0, Y1, Y2
	VPMOVMSKB Y2, AX
	TESTL     AX, AX
	JZ        test
	CHECK

test:
	VMOVDQA Y0, Y1
	SUBQ    $32, DX
	JGE     block
	LAST
	CHECK
	VPTEST  Y4, Y4
	SETEQ   ret+24(FP)
	VZEROUPPER
	RET

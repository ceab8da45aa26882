//go:build !purego

#include "textflag.h"

// These are the twins of classifyPortable. Each may write up to 64 marks past the last one that it counts.

// This table has the position of each byte in a block, doubled.
DATA doubled<>+0(SB)/8, $0x0e0c0a0806040200
DATA doubled<>+8(SB)/8, $0x1e1c1a1816141210
DATA doubled<>+16(SB)/8, $0x2e2c2a2826242220
DATA doubled<>+24(SB)/8, $0x3e3c3a3836343230
DATA doubled<>+32(SB)/8, $0x4e4c4a4846444240
DATA doubled<>+40(SB)/8, $0x5e5c5a5856545250
DATA doubled<>+48(SB)/8, $0x6e6c6a6866646260
DATA doubled<>+56(SB)/8, $0x7e7c7a7876747270
GLOBL doubled<>(SB), RODATA|NOPTR, $64

// SPLAT fills a register with one byte.
#define SPLAT(byte, reg) \
	MOVL         $byte, AX \
	VMOVD        AX, X0    \
	VPBROADCASTB X0, reg

// PARITY turns the mask of double quotes in AX into its running parity, by a
// carry-less product with the ones in X14. R8 carries it from block to block.
#define PARITY \
	VMOVQ      AX, X1          \
	VPCLMULQDQ $0, X14, X1, X1 \
	VMOVQ      X1, AX          \
	XORQ       R8, AX          \
	MOVQ       AX, R8          \
	SARQ       $63, R8

// func classifyAVX512(w *Window, blocks int, marks *Marks) int
TEXT ·classifyAVX512(SB), NOSPLIT, $0-32
	MOVQ w+0(FP), SI
	MOVQ blocks+8(FP), DX
	MOVQ marks+16(FP), DI
	XORL R8, R8
	VPCMPEQB X14, X14, X14
	SPLAT(0x22, Z5)           // "
	SPLAT(0x27, Z6)           // '
	SPLAT(0x3e, Z7)           // >, and < once its bit 1 is set
	SPLAT(0x02, Z8)
	SPLAT(0x01, Z9)
	VMOVDQU8     doubled<>(SB), Z10
	VPORQ        Z10, Z9, Z9  // the marks of odd parity
	VPXORQ       Z11, Z11, Z11 // the block's position, doubled
	MOVL         $128, AX
	VPBROADCASTW AX, Z12
	JMP          test

block:
	VMOVDQU8 (SI), Z0
	VPCMPEQB Z0, Z5, K1
	VPCMPEQB Z0, Z6, K2
	VPORQ    Z0, Z8, Z0
	VPCMPEQB Z0, Z7, K3
	KORQ     K2, K3, K2
	KMOVQ    K1, AX
	PARITY
	KMOVQ         AX, K1
	VPBLENDMB     Z9, Z10, K1, Z2
	VPCOMPRESSB   Z2, K2, Z2
	KMOVQ         K2, CX
	POPCNTQ       CX, CX
	VPMOVZXBW     Y2, Z3
	VPADDW        Z11, Z3, Z3
	VMOVDQU16     Z3, (DI)
	CMPQ          CX, $32
	JBE           next
	VEXTRACTI64X4 $1, Z2, Y2
	VPMOVZXBW     Y2, Z3
	VPADDW        Z11, Z3, Z3
	VMOVDQU16     Z3, 64(DI)

next:
	LEAQ   (DI)(CX*2), DI
	VPADDW Z12, Z11, Z11
	ADDQ   $64, SI

test:
	SUBQ $1, DX
	JGE  block
	SUBQ marks+16(FP), DI
	SHRQ $1, DI
	MOVQ DI, ret+24(FP)
	VZEROUPPER
	RET

// MASK64 joins the byte masks of Y2 and Y3 in reg.
#define MASK64(reg) \
	VPMOVMSKB Y2, reg \
	VPMOVMSKB Y3, CX  \
	SHLQ      $32, CX \
	ORQ       CX, reg

// EMIT moves the lowest bit of BX to the list, with its parity from AX.
#define EMIT(offset) \
	TZCNTQ BX, CX          \
	BLSRQ  BX, BX          \
	ADDL   R9, CX          \
	BTQ    CX, AX          \
	ADCL   CX, CX          \
	MOVW   CX, offset(R10)

// func classifyAVX2(w *Window, blocks int, marks *Marks) int
TEXT ·classifyAVX2(SB), NOSPLIT, $0-32
	MOVQ w+0(FP), SI
	MOVQ blocks+8(FP), DX
	MOVQ marks+16(FP), DI
	XORL R8, R8
	XORL R9, R9 // the block's position
	VPCMPEQB X14, X14, X14
	SPLAT(0x22, Y5)
	SPLAT(0x27, Y6)
	SPLAT(0x3e, Y7)
	SPLAT(0x02, Y8)
	JMP  test

block:
	VMOVDQU  (SI)(R9*1), Y9
	VMOVDQU  32(SI)(R9*1), Y10
	VPCMPEQB Y9, Y5, Y2
	VPCMPEQB Y10, Y5, Y3
	MASK64(AX)
	PARITY
	VPCMPEQB Y9, Y6, Y2
	VPCMPEQB Y10, Y6, Y3
	VPOR     Y9, Y8, Y9
	VPOR     Y10, Y8, Y10
	VPCMPEQB Y9, Y7, Y9
	VPCMPEQB Y10, Y7, Y10
	VPOR     Y9, Y2, Y2
	VPOR     Y10, Y3, Y3
	MASK64(BX)
	MOVQ     DI, R10
	POPCNTQ  BX, CX
	LEAQ     (DI)(CX*2), DI

	// Writing too many marks costs less than a mispredicted branch.
emit:
	EMIT(0)
	EMIT(2)
	EMIT(4)
	EMIT(6)
	EMIT(8)
	EMIT(10)
	EMIT(12)
	EMIT(14)
	ADDQ  $16, R10
	TESTQ BX, BX
	JNZ   emit
	ADDQ  $64, R9

test:
	SUBQ $1, DX
	JGE  block
	SUBQ marks+16(FP), DI
	SHRQ $1, DI
	MOVQ DI, ret+24(FP)
	VZEROUPPER
	RET

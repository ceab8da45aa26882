//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// The twin of Decoder.symbols.

#define tables R8
#define in SI
#define inLimit R9
#define out DI
#define outLimit R10
#define earliest R11
#define bits BX
#define count CX     // of the bits; only its low byte is right
#define e AX
#define length R12
#define countBefore R13

// REFILL brings the bits up to at least 56. Those beyond the count are right too.
#define REFILL \
	SHLXQ   count, (in), DX \
	ORQ     DX, bits        \
	MOVL    count, DX       \
	NOTL    DX              \
	ANDL    $56, DX         \
	SHRL    $3, DX          \
	ADDQ    DX, in          \
	ORL     $56, count

#define LOOKUP(table, size) \
	MOVL bits, e              \
	ANDL $(1<<size-1), e      \
	MOVL table(tables)(e*4), e

#define CONSUME \
	SHRXQ e, bits, bits \
	SUBL  e, count

// VALUE is entry.value, and consumes the bits.
#define VALUE(to) \
	BZHIQ e, bits, to \
	CONSUME           \
	SHRL  $8, e       \
	MOVL  e, DX       \
	ANDL  $15, DX     \
	SHRXL DX, to, to  \
	SHRL  $8, e       \
	ADDL  e, to

// FOLLOW replaces a pointer by the entry that it leads to.
#define FOLLOW(table, size) \
	SHRQ  $size, bits  \
	SUBL  $size, count \
	BZHIQ e, bits, DX  \
	SHRL  $16, e       \
	ADDL  DX, e        \
	MOVL  table(tables)(e*4), e

#define LITERAL \
	CONSUME       \
	SHRL $16, e   \
	MOVB e, (out) \
	INCQ out

// func symbolsAVX2(d *Decoder, c *cursor)
TEXT ·symbolsAVX2(SB), NOSPLIT, $0-16
	MOVQ d+0(FP), tables
	MOVQ c+8(FP), R15
	MOVQ cursor_in(R15), in
	MOVQ (cursor_in+8)(R15), inLimit
	LEAQ -24(in)(inLimit*1), inLimit
	MOVQ cursor_out(R15), out
	MOVQ (cursor_out+8)(R15), outLimit
	LEAQ -const_Slack(out)(outLimit*1), outLimit
	MOVQ cursor_earliest(R15), earliest
	ADDQ out, earliest
	ADDQ cursor_at(R15), out
	MOVQ cursor_bit(R15), AX
	MOVQ AX, DX
	SHRQ $3, DX
	ADDQ DX, in
	CMPQ in, inLimit
	JGE  return
	ANDL $7, AX
	XORL bits, bits
	XORL count, count
	REFILL
	CONSUME
	LOOKUP(Decoder_literals, const_literalBits)

	// The entry of the next symbol is looked up before the last is written, to overlap the two.
next:
	CMPQ in, inLimit
	JGE  done
	CMPQ out, outLimit
	JGT  done
	REFILL
	MOVL  count, countBefore
	TESTL $(const_isLiteral|const_isPointer|const_isSpecial), e
	JNZ   noLength

match:
	VALUE(length)
	LOOKUP(Decoder_distances, const_distanceBits)
	TESTL $(const_isPointer|const_isSpecial), e
	JNZ   longDistance

distance:
	VALUE(R14)
	LOOKUP(Decoder_literals, const_literalBits)
	MOVQ out, DX
	SUBQ R14, DX
	CMPQ DX, earliest
	JLT  undo
	CMPL R14, $32
	JB   near
	VMOVDQU (DX), Y0
	VMOVDQU Y0, (out)
	VMOVDQU 32(DX), Y0
	VMOVDQU Y0, 32(out)
	ADDQ    length, out
	CMPL    length, $64
	JBE     next
	ADDQ    $64, DX

far:
	VMOVDQU (DX), Y0
	VMOVDQU Y0, (DX)(R14*1)
	VMOVDQU 32(DX), Y0
	VMOVDQU Y0, 32(DX)(R14*1)
	ADDQ    $64, DX
	LEAQ    (DX)(R14*1), length
	CMPQ    length, out
	JB      far
	JMP     next

	// Each step copies 32 bytes, of which as many as the distance are right.
near:
	ADDQ length, out
	CMPL R14, $1
	JEQ  same

overlap:
	VMOVDQU (DX), Y0
	ADDQ    R14, DX
	VMOVDQU Y0, (DX)
	LEAQ    (DX)(R14*1), length
	CMPQ    length, out
	JB      overlap
	JMP     next

same:
	VPBROADCASTB (DX), Y0

fill:
	VMOVDQU Y0, 1(DX)
	ADDQ    $32, DX
	CMPQ    DX, out
	JB      fill
	JMP     next

noLength:
	TESTL $const_isLiteral, e
	JZ    longLiteral
	LITERAL
	LOOKUP(Decoder_literals, const_literalBits)
	TESTL $const_isLiteral, e
	JZ    next
	LITERAL
	LOOKUP(Decoder_literals, const_literalBits)
	TESTL $const_isLiteral, e
	JZ    next

literal:
	LITERAL
	LOOKUP(Decoder_literals, const_literalBits)
	JMP next

longLiteral:
	TESTL $const_isSpecial, e
	JNZ   done
	FOLLOW(Decoder_literals, const_literalBits)
	TESTL $const_isLiteral, e
	JNZ   literal
	TESTL $const_isSpecial, e
	JZ    match
	JMP   undo

longDistance:
	TESTL $const_isSpecial, e
	JNZ   undo
	FOLLOW(Decoder_distances, const_distanceBits)
	TESTL $const_isSpecial, e
	JZ    distance

undo:
	MOVL countBefore, count

done:
	SUBQ    cursor_in(R15), in
	SHLQ    $3, in
	MOVBLZX count, count
	SUBQ    count, in
	MOVQ    in, cursor_bit(R15)
	SUBQ    cursor_out(R15), out
	MOVQ    out, cursor_at(R15)
	VZEROUPPER

return:
	RET

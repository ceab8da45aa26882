//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// symbolsAVX2 is the twin of Decoder.symbols. It checks the bounds once for each round of its loop. A round
// loads 8 bytes of input, and writes at most three literals, or one match with its overshoot. So a round begins
// only while the input has more than INPUT_MARGIN bytes left, and the output has Slack.

#define INPUT_MARGIN 24

#define tables R8
#define in SI
#define inLimit R9
#define out DI
#define outLimit R10
#define earliest R11
#define bits BX         // The next bits of input, the first in the lowest place.
#define count CX        // The number of those bits. Only its low byte is right.
#define e AX            // An entry of a table.
#define length R12      // The length of a match, and scratch once the match is being copied.
#define countBefore R13 // The count at the start of the round, to take a symbol back.
#define distance R14

// REFILL brings the count up to at least 56. The bits beyond the count are right too, so that a LOOKUP may
// come before the next REFILL.
#define REFILL \
	SHLXQ   count, (in), DX \
	ORQ     DX, bits        \
	MOVL    count, DX       \
	NOTL    DX              \
	ANDL    $56, DX         \
	SHRL    $3, DX          \
	ADDQ    DX, in          \
	ORL     $56, count

// LOOKUP loads the entry for the next bits from the root of a table.
#define LOOKUP(table, size) \
	MOVL bits, e              \
	ANDL $(1<<size-1), e      \
	MOVL table(tables)(e*4), e

// CONSUME drops the bits of the entry, whose size is in its low byte.
#define CONSUME \
	SHRXQ e, bits, bits \
	SUBL  e, count

// VALUE computes entry.value, and drops the bits of the entry.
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

// LITERAL writes the byte of the entry, and drops its bits.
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
	LEAQ -INPUT_MARGIN(in)(inLimit*1), inLimit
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

	// Each round begins with e loaded. The lookup comes before the previous match is copied, to overlap the two.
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

	// In the copies, DX is the source. Two loads of 32 bytes serve most matches without a loop.
copyMatch:
	VALUE(distance)
	LOOKUP(Decoder_literals, const_literalBits)
	MOVQ out, DX
	SUBQ distance, DX
	CMPQ DX, earliest
	JLT  undo
	CMPL distance, $32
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
	VMOVDQU Y0, (DX)(distance*1)
	VMOVDQU 32(DX), Y0
	VMOVDQU Y0, 32(DX)(distance*1)
	ADDQ    $64, DX
	LEAQ    (DX)(distance*1), length
	CMPQ    length, out
	JB      far
	JMP     next

	// The distance is under 32. Each step copies 32 bytes, of which as many as the distance are right.
near:
	ADDQ length, out
	CMPL distance, $1
	JEQ  same

overlap:
	VMOVDQU (DX), Y0
	ADDQ    distance, DX
	VMOVDQU Y0, (DX)
	LEAQ    (DX)(distance*1), length
	CMPQ    length, out
	JB      overlap
	JMP     next

	// The distance is 1, so the match repeats one byte.
same:
	VPBROADCASTB (DX), Y0

fill:
	VMOVDQU Y0, 1(DX)
	ADDQ    $32, DX
	CMPQ    DX, out
	JB      fill
	JMP     next

	// The bits of one REFILL are enough for three literals from the root.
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
	JZ    copyMatch

	// The symbol is left to the twin, which reports the fault or ends the block.
undo:
	MOVL countBefore, count

	// The cursor gets the place of the first bit that is not used.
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

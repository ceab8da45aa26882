//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// This is the twin of commonTagsPortable, at about twice its speed. It leaves to the method markup
// the names that are not listed yet, and those that do not fit a spelling.

#define names R12
#define window SI
#define mark R8      // the address of the next mark
#define lastMark R9  // the address of the last mark
#define open R10
#define depth R11
#define token DI

#define OPEN (tokenizer_stack+elementStack_open)
#define DEPTH (tokenizer_stack+elementStack_depth)

// AGREE counts in out the first bytes of Y0 that are those of the spelling of id.
#define AGREE(id, out) \
	MOVL      id, out                               \
	SHLL      $5, out                               \
	VPCMPEQB  Names_spellings(names)(out*1), Y0, Y1 \
	VPMOVMSKB Y1, out                               \
	NOTL      out                                   \
	TZCNTL    out, out

// BOUNDS stores the Start and End of a token, from the positions of its < and > in AX and BX.
#define BOUNDS \
	ADDL start-32(SP), AX       \
	ADDL end-28(SP), BX         \
	MOVL AX, Token_Start(token) \
	MOVL BX, Token_End(token)

// func commonTagsAVX2(z *tokenizer, w *simd.Window, i, n int) int
TEXT ·commonTagsAVX2(SB), NOSPLIT, $32-40
	MOVQ z+0(FP), CX
	MOVQ tokenizer_names(CX), names
	MOVQ w+8(FP), window
	MOVQ i+16(FP), AX
	MOVQ n+24(FP), BX
	LEAQ tokenizer_marks(CX)(AX*2), mark
	LEAQ (tokenizer_marks-2)(CX)(BX*2), lastMark
	MOVQ OPEN(CX), open
	MOVQ DEPTH(CX), depth
	MOVQ tokenizer_count(CX), AX
	SHLQ $4, AX
	MOVQ tokenizer_tokens(CX), token
	ADDQ AX, token
	MOVL tokenizer_windowStart(CX), AX
	MOVL AX, start-32(SP)
	INCL AX
	MOVL AX, end-28(SP)
	MOVQ $const_hashFirst, AX
	MOVQ AX, first-8(SP)
	MOVQ $const_hashLast, AX
	MOVQ AX, last-16(SP)
	MOVL $0x20, AX
	VMOVD        AX, X2
	VPBROADCASTB X2, Y2

	// AX and BX are the positions of the tag's < and >.
next:
	CMPQ    mark, lastMark
	JAE     atLastMark
	MOVWLZX (mark), AX
	MOVWLZX 2(mark), BX
	MOVL    AX, CX
	XORL    BX, CX
	SHRL    $1, AX
	SHRL    $1, BX
	CMPB    (window)(AX*1), $'<'
	JNE     skip
	CMPB    1(window)(AX*1), $'/'
	JNE     startTag

	// Outside any element the name is Unnamed, whose length nothing agrees with.
	MOVWLZX (open)(depth*2), DX
	VMOVDQU 2(window)(AX*1), Y0
	AGREE(DX, CX)
	CMPW    CX, Names_lengths(names)(DX*2)
	JBE     done
	DECL    depth
	BOUNDS
	MOVL    depth, Token_Depth(token)
	MOVL    $(const_EndTag<<16), Token_Name(token)
	ADDQ    $Token__size, token
	ADDQ    $4, mark
	JMP     next

skip:
	ADDQ $2, mark
	JMP  next

startTag:
	TESTL depth, depth
	JZ    done
	CMPL  (window)(AX*1), $const_commentOpener
	JEQ   comment
	LEAQ  4(mark), R15         // the mark after the tag
	CMPB  (window)(BX*1), $'>'
	JNE   findEnd
	TESTL $1, CX
	JNZ   findEnd

	// R13 is 1 for an empty tag, and CX the length of the name.
name:
	XORL      R13, R13
	CMPB      -1(window)(BX*1), $'/'
	SETEQ     R13
	VMOVDQU   1(window)(AX*1), Y0
	VPMINUB   Y0, Y2, Y1
	VPCMPEQB  Y0, Y1, Y1
	VPMOVMSKB Y1, CX
	TZCNTL    CX, CX
	LEAL      -1(BX), DX
	SUBL      R13, DX
	SUBL      AX, DX
	CMPL      DX, CX
	CMOVLLT   DX, CX
	CMPL      CX, $16
	JA        longName
	LEAL      -8(AX)(CX*1), R14
	CMPL      R14, AX
	CMOVLLT   AX, R14
	LEAL      (CX*8), DX
	BZHIQ     DX, 1(window)(R14*1), R14
	BZHIQ     DX, 1(window)(AX*1), DX

hash:
	IMULQ first-8(SP), DX
	IMULQ last-16(SP), R14
	ADDQ  R14, DX
	SHRQ  $(64-const_slotBits), DX
	MOVQ  DX, slot-24(SP)

probe:
	MOVWLZX Names_slots(names)(DX*2), DX
	CMPW    CX, Names_lengths(names)(DX*2)
	JNE     collision
	AGREE(DX, R14)
	CMPL    R14, CX
	JB      collision
	BOUNDS
	MOVL    depth, Token_Depth(token)
	MOVW    DX, 2(open)(depth*2)
	INCL    depth
	SUBL    R13, depth
	SHLL    $17, R13                   // EmptyTag, in the byte after the name
	ORL     R13, DX
	MOVL    DX, Token_Name(token)
	ADDQ    $Token__size, token
	MOVQ    R15, mark
	JMP     next

	// There is one more probe. A slot of -1 says that it is spent, as the one after that is zero.
collision:
	MOVQ slot-24(SP), DX
	MOVQ $-1, slot-24(SP)
	INCQ DX
	ANDL $(1<<const_slotBits-1), DX
	JNZ  probe
	JMP  done

	// A name of 17 to 31 bytes has its middle words in the hash too, as in Names.list.
longName:
	CMPL  CX, $32
	JAE   done
	MOVQ  1(window)(AX*1), DX
	IMULQ first-8(SP), DX
	ADDQ  9(window)(AX*1), DX
	LEAL  (AX)(CX*1), R14
	MOVQ  -7(window)(R14*1), R14
	CMPL  CX, $24
	JBE   hash
	IMULQ first-8(SP), DX
	ADDQ  17(window)(AX*1), DX
	JMP   hash

	// This is the twin of tagEnd. Bit 0 of DX is the parity outside of quotes.
findEnd:
	MOVWLZX (mark), DX
	LEAQ    2(mark), R15

outside:
	CMPQ    R15, lastMark
	JA      done
	MOVWLZX (R15), BX
	ADDQ    $2, R15
	MOVL    BX, CX
	SHRL    $1, BX
	CMPB    (window)(BX*1), $'<'
	JEQ     done
	XORL    DX, CX
	TESTL   $1, CX
	JNZ     outside
	CMPB    (window)(BX*1), $'>'
	JEQ     name

inApostrophes:
	CMPQ    R15, lastMark
	JA      done
	MOVWLZX (R15), DX
	ADDQ    $2, R15
	MOVL    DX, BX
	SHRL    $1, BX
	CMPB    (window)(BX*1), $'<'
	JEQ     done
	JA      inApostrophes
	JMP     outside

	// This is the twin of commentEnd. CX is the first position that the > can have.
comment:
	LEAQ 2(mark), R15
	LEAL 6(AX), CX

inComment:
	CMPQ    R15, lastMark
	JA      done
	MOVWLZX (R15), BX
	ADDQ    $2, R15
	SHRL    $1, BX
	MOVL    -3(window)(BX*1), DX
	SHRL    $8, DX
	CMPL    DX, $const_commentCloser
	JNE     inComment
	CMPL    BX, CX
	JB      inComment
	BOUNDS
	MOVL    depth, Token_Depth(token)
	MOVL    $(const_Comment<<16), Token_Name(token)
	ADDQ    $Token__size, token
	MOVQ    R15, mark
	JMP     next

atLastMark:
	JA      done
	MOVWLZX (mark), AX
	SHRL    $1, AX
	CMPB    (window)(AX*1), $'<'
	JEQ     done
	ADDQ    $2, mark

done:
	MOVQ z+0(FP), CX
	MOVQ depth, DEPTH(CX)
	SUBQ tokenizer_tokens(CX), token
	SHRQ $4, token
	MOVQ token, tokenizer_count(CX)
	SUBQ CX, mark
	SUBQ $tokenizer_marks, mark
	SHRQ $1, mark
	MOVQ mark, ret+32(FP)
	VZEROUPPER
	RET

//go:build !purego

#include "textflag.h"

// ACCUMULATE adds the column of A in Y8 and Y9, times one entry of B, to a column of the tile.
#define ACCUMULATE(offset, upper, lower) \
	VBROADCASTSD offset(R13), Y10; \
	VFMADD231PD  Y8, Y10, upper;   \
	VFMADD231PD  Y9, Y10, lower

// STORE subtracts a column of the tile from C at R12, and moves on to the next.
#define STORE(upper, lower) \
	VMOVUPD (R12), Y8;     \
	VMOVUPD 32(R12), Y9;   \
	VSUBPD  upper, Y8, Y8; \
	VSUBPD  lower, Y9, Y9; \
	VMOVUPD Y8, (R12);     \
	VMOVUPD Y9, 32(R12);   \
	ADDQ    R8, R12

// func productVector(c, a, b *float64, count, depth, stride, aStride, aAhead int)
TEXT ·productVector(SB), NOSPLIT, $0-64
	MOVQ c+0(FP), DI
	MOVQ a+8(FP), SI
	MOVQ b+16(FP), BX
	MOVQ count+24(FP), CX
	MOVQ stride+40(FP), R8
	MOVQ aStride+48(FP), R9
	MOVQ aAhead+56(FP), R10
	SHLQ $3, R8
	SHLQ $3, R9
	SHLQ $3, R10
	LEAQ (R8)(R8*2), R11

tile:
	// The tile of C arrives while the sums are formed.
	PREFETCHT0 56(DI)
	PREFETCHT0 56(DI)(R8*1)
	PREFETCHT0 56(DI)(R8*2)
	PREFETCHT0 56(DI)(R11*1)
	VXORPD     Y0, Y0, Y0
	VXORPD     Y1, Y1, Y1
	VXORPD     Y2, Y2, Y2
	VXORPD     Y3, Y3, Y3
	VXORPD     Y4, Y4, Y4
	VXORPD     Y5, Y5, Y5
	VXORPD     Y6, Y6, Y6
	VXORPD     Y7, Y7, Y7
	MOVQ       SI, R12
	MOVQ       BX, R13
	MOVQ       depth+32(FP), AX
	PCALIGN    $32

term:
	VMOVUPD (R12), Y8
	VMOVUPD 32(R12), Y9
	ACCUMULATE(0, Y0, Y1)
	ACCUMULATE(8, Y2, Y3)
	ACCUMULATE(16, Y4, Y5)
	ACCUMULATE(24, Y6, Y7)
	ADDQ    R9, R12
	ADDQ    R8, R13
	DECQ    AX
	JNZ     term

	MOVQ DI, R12
	STORE(Y0, Y1)
	STORE(Y2, Y3)
	STORE(Y4, Y5)
	STORE(Y6, Y7)
	ADDQ $64, DI
	ADDQ R10, SI
	DECQ CX
	JNZ  tile
	VZEROUPPER
	RET

// func columnVector(dst, c, a, w *float64, rows, depth, stride int)
TEXT ·columnVector(SB), NOSPLIT, $0-56
	MOVQ dst+0(FP), DI
	MOVQ c+8(FP), DX
	MOVQ a+16(FP), SI
	MOVQ w+24(FP), BX
	MOVQ rows+32(FP), CX
	MOVQ stride+48(FP), R8
	SHLQ $3, R8

tile:
	VMOVUPD (DX), Y0
	VMOVUPD 32(DX), Y1
	XORQ    R9, R9
	MOVQ    depth+40(FP), AX

term:
	VBROADCASTSD (BX)(R9*1), Y2
	VFNMADD231PD (SI)(R9*1), Y2, Y0
	VFNMADD231PD 32(SI)(R9*1), Y2, Y1
	ADDQ         R8, R9
	DECQ         AX
	JNZ          term

	VMOVUPD Y0, (DI)
	VMOVUPD Y1, 32(DI)
	ADDQ    $64, DI
	ADDQ    $64, DX
	ADDQ    $64, SI
	SUBQ    $8, CX
	JG      tile
	VZEROUPPER
	RET

// func subtractVector(y, x *float64, n int, weight float64)
TEXT ·subtractVector(SB), NOSPLIT, $0-32
	MOVQ         y+0(FP), DI
	MOVQ         x+8(FP), SI
	MOVQ         n+16(FP), CX
	VBROADCASTSD weight+24(FP), Y2

four:
	CMPQ         CX, $4
	JL           one
	PREFETCHT0   2048(SI)
	VMOVUPD      (DI), Y0
	VFNMADD231PD (SI), Y2, Y0
	VMOVUPD      Y0, (DI)
	ADDQ         $32, DI
	ADDQ         $32, SI
	SUBQ         $4, CX
	JMP          four

one:
	TESTQ        CX, CX
	JZ           done
	VMOVSD       (DI), X0
	VFNMADD231SD (SI), X2, X0
	VMOVSD       X0, (DI)
	ADDQ         $8, DI
	ADDQ         $8, SI
	DECQ         CX
	JMP          one

done:
	VZEROUPPER
	RET

// func dotVector(y, x *float64, n int) float64
TEXT ·dotVector(SB), NOSPLIT, $0-32
	MOVQ   y+0(FP), DI
	MOVQ   x+8(FP), SI
	MOVQ   n+16(FP), CX
	VXORPD Y0, Y0, Y0
	VXORPD Y1, Y1, Y1

	// It runs from the end, so that a back substitution reads L as one descending stream.
eight:
	CMPQ        CX, $8
	JL          reduce
	PREFETCHT0  -2048(SI)(CX*8)
	VMOVUPD     -32(DI)(CX*8), Y2
	VMOVUPD     -64(DI)(CX*8), Y3
	VFMADD231PD -32(SI)(CX*8), Y2, Y0
	VFMADD231PD -64(SI)(CX*8), Y3, Y1
	SUBQ        $8, CX
	JMP         eight

reduce:
	VADDPD       Y1, Y0, Y0
	VEXTRACTF128 $1, Y0, X1
	VADDPD       X1, X0, X0
	VHADDPD      X0, X0, X0

one:
	TESTQ       CX, CX
	JZ          done
	VMOVSD      -8(DI)(CX*8), X2
	VFMADD231SD -8(SI)(CX*8), X2, X0
	DECQ        CX
	JMP         one

done:
	VZEROUPPER
	MOVSD X0, ret+24(FP)
	RET

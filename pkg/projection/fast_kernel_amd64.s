//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// These are glideSums.portable and portableSumPart in AVX2. They multiply and add separately, because
// a fused instruction would round differently. AX is the month, and Y15 counts each lane's months to go.

DATA laneNumbers<>+0(SB)/8, $0
DATA laneNumbers<>+8(SB)/8, $1
DATA laneNumbers<>+16(SB)/8, $2
DATA laneNumbers<>+24(SB)/8, $3
GLOBL laneNumbers<>(SB), RODATA|NOPTR, $32

// START begins a pass over the months, with the sums Y0 to Y7 at zero.
#define START \
	MOVQ         $const_lanes, AX             \
	VMOVQ        AX, X14                      \
	VPBROADCASTQ X14, Y14                     \
	VPXOR        Y13, Y13, Y13                \
	XORQ         AX, AX                       \
	VMOVQ        CX, X15                      \
	VPBROADCASTQ X15, Y15                     \
	VPSUBQ       laneNumbers<>(SB), Y15, Y15  \
	VXORPD       Y0, Y0, Y0                   \
	VXORPD       Y1, Y1, Y1                   \
	VXORPD       Y2, Y2, Y2                   \
	VXORPD       Y3, Y3, Y3                   \
	VXORPD       Y4, Y4, Y4                   \
	VXORPD       Y5, Y5, Y5                   \
	VXORPD       Y6, Y6, Y6                   \
	VXORPD       Y7, Y7, Y7

// MASK sets Y12 in the lanes that hold a month, and counts the four off.
#define MASK \
	VPCMPGTQ Y13, Y15, Y12 \
	VPSUBQ   Y14, Y15, Y15

// ADD adds weight × a column to a sum.
#define ADD(column, weight, sum) \
	VMULPD ((column)*const_columnLength*8)(R10)(AX*8), weight, Y11 \
	VADDPD Y11, sum, sum

// ADD2 is two ADDs of one column, which it loads once.
#define ADD2(column, weight, sum, otherWeight, otherSum) \
	VMOVUPD ((column)*const_columnLength*8)(R10)(AX*8), Y12 \
	VMULPD  Y12, weight, Y11                                \
	VADDPD  Y11, sum, sum                                   \
	VMULPD  Y12, otherWeight, Y11                           \
	VADDPD  Y11, otherSum, otherSum

// STORE adds up the lanes of four sums, and stores the four totals.
#define STORE(a, b, c, d, offset) \
	VHADDPD    b, a, a           \
	VHADDPD    d, c, c           \
	VPERM2F128 $0x20, c, a, b    \
	VPERM2F128 $0x31, c, a, d    \
	VADDPD     d, b, a           \
	VMOVUPD    a, offset(DI)

// func glideAVX2(sums *glideSums, n int, alive, staying, growth, level, columns *float64)
TEXT ·glideAVX2(SB), NOSPLIT, $0-56
	MOVQ         sums+0(FP), DI
	MOVQ         n+8(FP), CX
	MOVQ         alive+16(FP), SI
	MOVQ         staying+24(FP), DX
	MOVQ         growth+32(FP), R8
	MOVQ         level+40(FP), R9
	MOVQ         columns+48(FP), R10
	START

assets:
	MASK
	VMOVUPD (DX)(AX*8), Y8
	VMULPD  (R8)(AX*8), Y8, Y8
	VMULPD  (SI)(AX*8), Y8, Y8
	VANDPD  Y12, Y8, Y8
	ADD(0, Y8, Y0)
	ADD(1, Y8, Y1)
	ADD(2, Y8, Y2)
	ADD(3, Y8, Y3)
	ADD(4, Y8, Y4)
	ADD(5, Y8, Y5)
	ADD(6, Y8, Y6)
	ADD(7, Y8, Y7)
	ADDQ    $const_lanes, AX
	CMPQ    AX, CX
	JLT     assets

	STORE(Y0, Y1, Y2, Y3, glideSums_charges)
	STORE(Y4, Y5, Y6, Y7, glideSums_cappedYears)
	START

people:
	MASK
	VMOVUPD (SI)(AX*8), Y9
	VMOVUPD 8(SI)(AX*8), Y10
	VSUBPD  Y10, Y9, Y11
	VMOVUPD (DX)(AX*8), Y8
	VMULPD  Y8, Y9, Y9           // in force
	VMULPD  (R8)(AX*8), Y8, Y8
	VMULPD  Y11, Y8, Y8          // inherited
	VMULPD  (R9)(AX*8), Y10, Y10 // leaving
	VANDPD  Y12, Y8, Y8
	VANDPD  Y12, Y9, Y9
	VANDPD  Y12, Y10, Y10
	ADD2(const_unitColumn, Y8, Y0, Y10, Y4)
	ADD2(const_unitYearsColumn, Y8, Y1, Y10, Y5)
	ADD(const_expenseColumn, Y9, Y2)
	ADD(const_expenseYearsColumn, Y9, Y3)
	ADDQ    $const_lanes, AX
	CMPQ    AX, CX
	JLT     people

	STORE(Y0, Y1, Y2, Y3, glideSums_heirs)
	STORE(Y4, Y5, Y6, Y7, glideSums_level)
	VZEROUPPER
	RET

// func sumPartAVX2(sums *[lanes]float64, n int, surviving, rates, growth, columns *float64, share, offset float64)
TEXT ·sumPartAVX2(SB), NOSPLIT, $0-64
	MOVQ         sums+0(FP), DI
	MOVQ         n+8(FP), CX
	MOVQ         surviving+16(FP), SI
	MOVQ         rates+24(FP), DX
	MOVQ         growth+32(FP), R8
	MOVQ         columns+40(FP), R10
	VBROADCASTSD share+48(FP), Y9
	VBROADCASTSD offset+56(FP), Y10
	START

months:
	MASK
	VMULPD  (R8)(AX*8), Y9, Y8
	VADDPD  Y10, Y8, Y8
	VMAXPD  Y13, Y8, Y8
	VMOVUPD (SI)(AX*8), Y11
	VMULPD  (DX)(AX*8), Y11, Y11
	VMULPD  Y11, Y8, Y8
	VANDPD  Y12, Y8, Y8
	ADD(const_unitColumn, Y8, Y0)
	ADD(const_unitYearsColumn, Y8, Y1)
	ADDQ    $const_lanes, AX
	CMPQ    AX, CX
	JLT     months

	STORE(Y0, Y1, Y2, Y3, 0)
	VZEROUPPER
	RET

// func prefetchBytes(start unsafe.Pointer, size uintptr)
TEXT ·prefetchBytes(SB), NOSPLIT, $0-16
	MOVQ start+0(FP), AX
	MOVQ size+8(FP), CX
	ADDQ AX, CX
	ANDQ $-64, AX

line:
	PREFETCHT0 (AX)
	ADDQ       $64, AX
	CMPQ       AX, CX
	JCS        line
	RET

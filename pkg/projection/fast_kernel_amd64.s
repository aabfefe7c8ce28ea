//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// These are the portable routines of fast_kernel.go in AVX2, with the same operations in the same order.
// AX is the month and CX the one after the spell in hand, whose amount is in Y7.
// BX points to the next spell, R11 counts those that are left, and Y15 counts each lane's months to go.

DATA laneNumbers<>+0(SB)/8, $0
DATA laneNumbers<>+8(SB)/8, $1
DATA laneNumbers<>+16(SB)/8, $2
DATA laneNumbers<>+24(SB)/8, $3
GLOBL laneNumbers<>(SB), RODATA|NOPTR, $32

// START readies the constants, and the first of the spells.
#define START(first, count) \
	MOVQ         first, BX        \
	MOVQ         count, R11       \
	MOVQ         $const_lanes, AX \
	VMOVQ        AX, X14          \
	VPBROADCASTQ X14, Y14         \
	VPXOR        Y13, Y13, Y13    \
	XORQ         CX, CX

// CLEAR zeroes four sums.
#define CLEAR(a, b, c, d) \
	VXORPD a, a, a \
	VXORPD b, b, b \
	VXORPD c, c, c \
	VXORPD d, d, d

// SPELL takes up the next spell.
#define SPELL \
	MOVQ         CX, AX                      \
	ADDQ         spell_months(BX), CX        \
	VPBROADCASTQ spell_months(BX), Y15       \
	VPSUBQ       laneNumbers<>(SB), Y15, Y15 \
	VBROADCASTSD spell_amount(BX), Y7        \
	ADDQ         $spell__size, BX

// NEXT goes on to the next four months, or else to the next spell.
#define NEXT(months, spells) \
	ADDQ $const_lanes, AX \
	CMPQ AX, CX           \
	JLT  months           \
	DECQ R11              \
	JNZ  spells

// EXPECTED leaves spellMonth.expected in Y8, for a share in Y9.
#define EXPECTED \
	VMULPD  (R8)(AX*8), Y9, Y8   \
	VADDPD  Y7, Y8, Y8           \
	VMAXPD  Y13, Y8, Y8          \
	VMOVUPD (SI)(AX*8), Y11      \
	VMULPD  (DX)(AX*8), Y11, Y11 \
	VMULPD  Y11, Y8, Y8          \
	VANDPD  Y12, Y8, Y8

// MASK sets Y12 in the lanes that hold a month, and counts the four off.
#define MASK \
	VPCMPGTQ Y13, Y15, Y12 \
	VPSUBQ   Y14, Y15, Y15

// ADD adds weight × a column to a sum, as portable.Fused does.
#define ADD(column, weight, sum) \
	VFMADD231PD ((column)*const_columnLength*8)(R10)(AX*8), weight, sum

// ADD2 is two ADDs of one column, which it loads once.
#define ADD2(column, weight, sum, otherWeight, otherSum) \
	VMOVUPD     ((column)*const_columnLength*8)(R10)(AX*8), Y12 \
	VFMADD231PD Y12, weight, sum                                \
	VFMADD231PD Y12, otherWeight, otherSum

// STORE adds up the lanes of four sums, and stores the four totals.
#define STORE(a, b, c, d, offset) \
	VHADDPD    b, a, a           \
	VHADDPD    d, c, c           \
	VPERM2F128 $0x20, c, a, b    \
	VPERM2F128 $0x31, c, a, d    \
	VADDPD     d, b, a           \
	VMOVUPD    a, offset(DI)

// func glideAVX2(sums *glideSums, n int, spells []spell, alive, staying, growth, level, columns *float64)
TEXT ·glideAVX2(SB), NOSPLIT, $0-80
	MOVQ         sums+0(FP), DI
	MOVQ         alive+40(FP), SI
	MOVQ         staying+48(FP), DX
	MOVQ         growth+56(FP), R8
	MOVQ         level+64(FP), R9
	MOVQ         columns+72(FP), R10
	START(spells_base+16(FP), spells_len+24(FP))
	MOVQ         n+8(FP), R12
	VMOVQ        R12, X15
	VPBROADCASTQ X15, Y15
	VPSUBQ       laneNumbers<>(SB), Y15, Y15
	XORQ         AX, AX
	CLEAR(Y0, Y1, Y2, Y3)
	CLEAR(Y4, Y5, Y6, Y7)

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
	CMPQ    AX, R12
	JLT     assets

	STORE(Y0, Y1, Y2, Y3, glideSums_charges)
	STORE(Y4, Y5, Y6, Y7, glideSums_cappedYears)
	CLEAR(Y0, Y1, Y2, Y3)
	CLEAR(Y4, Y5, Y6, Y7)

spells:
	SPELL

people:
	MASK
	VMOVUPD (SI)(AX*8), Y9
	VMOVUPD 8(SI)(AX*8), Y10
	VSUBPD  Y10, Y9, Y11
	VMOVUPD (DX)(AX*8), Y8
	VMULPD  Y8, Y9, Y9           // in force
	VMULPD  (R8)(AX*8), Y8, Y8
	VMULPD  Y11, Y8, Y8          // inherited
	VMULPD  (R9)(AX*8), Y10, Y10
	VMULPD  Y7, Y10, Y10         // leaving
	VANDPD  Y12, Y8, Y8
	VANDPD  Y12, Y9, Y9
	VANDPD  Y12, Y10, Y10
	ADD2(const_unitColumn, Y8, Y0, Y10, Y4)
	ADD2(const_unitYearsColumn, Y8, Y1, Y10, Y5)
	ADD(const_expenseColumn, Y9, Y2)
	ADD(const_expenseYearsColumn, Y9, Y3)
	NEXT(people, spells)

	STORE(Y0, Y1, Y2, Y3, glideSums_heirs)
	STORE(Y4, Y5, Y6, Y7, glideSums_level)
	VZEROUPPER
	RET

// func sumPartAVX2(sums *[lanes]float64, spells []spell, alive, rates, growth, columns *float64, share float64)
TEXT ·sumPartAVX2(SB), NOSPLIT, $0-72
	MOVQ         sums+0(FP), DI
	MOVQ         alive+32(FP), SI
	MOVQ         rates+40(FP), DX
	MOVQ         growth+48(FP), R8
	MOVQ         columns+56(FP), R10
	VBROADCASTSD share+64(FP), Y9
	START(spells_base+8(FP), spells_len+16(FP))
	CLEAR(Y0, Y1, Y2, Y3)

spells:
	SPELL

months:
	MASK
	EXPECTED
	ADD(const_unitColumn, Y8, Y0)
	ADD(const_unitYearsColumn, Y8, Y1)
	NEXT(months, spells)

	STORE(Y0, Y1, Y2, Y3, 0)
	VZEROUPPER
	RET

// func addPartAVX2(into *int64, spells []spell, alive, rates, growth *float64, share, scale float64)
TEXT ·addPartAVX2(SB), NOSPLIT, $0-72
	MOVQ         into+0(FP), DI
	MOVQ         alive+32(FP), SI
	MOVQ         rates+40(FP), DX
	MOVQ         growth+48(FP), R8
	VBROADCASTSD share+56(FP), Y9
	VBROADCASTSD scale+64(FP), Y10
	MOVQ         $const_shiftBits, AX
	VMOVQ        AX, X0
	VPBROADCASTQ X0, Y0
	START(spells_base+8(FP), spells_len+16(FP))

spells:
	SPELL

months:
	MASK
	EXPECTED
	VMULPD  Y10, Y8, Y8
	VADDPD  Y0, Y8, Y8
	VPSUBQ  Y0, Y8, Y8
	VPADDQ  (DI)(AX*8), Y8, Y8
	VMOVDQU Y8, (DI)(AX*8)
	NEXT(months, spells)

	VZEROUPPER
	RET

// func addProductsAVX2(high, low *int64, shapes *float64, n int, scale, weight, limit, highShift float64) (done int)
TEXT ·addProductsAVX2(SB), NOSPLIT, $0-72
	MOVQ         high+0(FP), DI
	MOVQ         low+8(FP), DX
	MOVQ         shapes+16(FP), SI
	MOVQ         n+24(FP), CX
	VBROADCASTSD scale+32(FP), Y8
	VBROADCASTSD weight+40(FP), Y9
	VBROADCASTSD limit+48(FP), Y10
	VBROADCASTSD highShift+56(FP), Y11
	MOVQ         $const_shiftBits, AX
	VMOVQ        AX, X12
	VPBROADCASTQ X12, Y12
	VPCMPEQQ     Y13, Y13, Y13
	VPSRLQ       $1, Y13, Y13          // every bit but the sign
	XORQ         AX, AX

rows:
	VMOVSD      (SI), X0
	VMOVHPD     const_rowBytes(SI), X0, X0
	VMOVSD      (2*const_rowBytes)(SI), X1
	VMOVHPD     (3*const_rowBytes)(SI), X1, X1
	VINSERTF128 $1, X1, Y0, Y0
	VMULPD      Y8, Y0, Y0
	VROUNDPD    $11, Y0, Y0                    // towards zero
	VANDPD      Y13, Y0, Y1
	VCMPPD      $5, Y10, Y1, Y1                // not less, or not a number
	VTESTPD     Y1, Y1
	JNZ         end

	VMOVAPD     Y11, Y2
	VFMADD231PD Y0, Y9, Y2 // the product, rounded and shifted
	VSUBPD      Y11, Y2, Y3
	VFMSUB231PD Y0, Y9, Y3 // what the rounding left over, exactly
	VADDPD      Y12, Y3, Y3
	VPSUBQ      Y11, Y2, Y2
	VPSUBQ      Y12, Y3, Y3
	VPADDQ      (DI)(AX*8), Y2, Y2
	VPADDQ      (DX)(AX*8), Y3, Y3
	VMOVDQU     Y2, (DI)(AX*8)
	VMOVDQU     Y3, (DX)(AX*8)
	ADDQ        $(const_lanes*const_rowBytes), SI
	ADDQ        $const_lanes, AX
	CMPQ        AX, CX
	JLT         rows

end:
	MOVQ AX, done+64(FP)
	VZEROUPPER
	RET

// func prefetchThirds(start unsafe.Pointer, third uintptr)
TEXT ·prefetchThirds(SB), NOSPLIT, $0-16
	MOVQ       start+0(FP), AX
	MOVQ       third+8(FP), CX
	PREFETCHT0 (AX)
	PREFETCHT0 (AX)(CX*1)
	ADDQ       CX, AX
	PREFETCHT0 (AX)(CX*1)
	PREFETCHT0 (AX)(CX*2)
	RET

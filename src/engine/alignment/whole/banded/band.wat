;; The inner loop of banded affine alignment. `deno task build:wasm` compiles it to band_wasm.ts.
;;
;; Lane k of row i is the cell of i query bases and i + low + k subject bases, so a pair of bases
;; stays in its lane. Scores are 16 bits wide, and saturate at -32768, which stands for unreachable.
;; A pair with an unknown base scores 0. In the query, such a base is 0xfe.
;;
;; Memory:     0  the best row
;;            16  the query
;;          4096  the subject, from base `low` on
;;          8192  for each lane, the best score of an insertion that ends in the next row
;;         12288  for each subject base, 0 if it is unknown and -1 if not
;;         16384  the scores, row by row
(module
  (memory (export "memory") 64)

  ;; Fills row 0 and up to $rows more, each $width bytes of scores. It stops after a row whose best
  ;; is over $drop below the best so far, and returns the number of the last row.
  (func (export "fill")
    (param $rows i32) (param $width i32) (param $low i32)
    (param $match i32) (param $mismatch i32) (param $transition_discount i32)
    (param $open i32) (param $extend i32) (param $drop i32)
    (result i32)
    (local $row i32) (local $at i32) (local $cells i32) (local $subject i32)
    (local $best i32) (local $row_best i32)
    (local $none v128) (local $base v128) (local $reward v128) (local $penalty v128)
    (local $opening v128) (local $step v128) (local $step2 v128) (local $step4 v128)
    (local $ramp v128) (local $column v128)
    (local $score v128) (local $insertion v128) (local $deletion v128) (local $carry v128)
    (local $top v128) (local $these v128) (local $next v128) (local $known v128)
    (local $others v128) (local $transition v128) (local $discount v128)
    (local.set $discount (i16x8.splat (local.get $transition_discount)))
    (local.set $none (i16x8.splat (i32.const -32768)))
    (local.set $opening (i16x8.splat (local.get $open)))
    (local.set $step (i16x8.splat (local.get $extend)))
    (local.set $step2 (i16x8.shl (local.get $step) (i32.const 1)))
    (local.set $step4 (i16x8.shl (local.get $step) (i32.const 2)))
    (local.set $ramp (i16x8.mul (local.get $step) (v128.const i16x8 1 2 3 4 5 6 7 8)))
    (i32.store (i32.const 0) (i32.const 0))

    ;; The zeros around the subject count as known, so that they score as mismatches.
    (loop $next_bases
      (local.set $base (v128.load offset=4096 (local.get $subject)))
      (v128.store offset=12288 (local.get $subject)
        (v128.or
          (v128.or
            (v128.or
              (i8x16.eq (local.get $base) (i8x16.splat (i32.const 0x41)))
              (i8x16.eq (local.get $base) (i8x16.splat (i32.const 0x43))))
            (v128.or
              (i8x16.eq (local.get $base) (i8x16.splat (i32.const 0x47)))
              (i8x16.eq (local.get $base) (i8x16.splat (i32.const 0x54)))))
          (i8x16.eq (local.get $base) (v128.const i64x2 0 0))))
      (local.set $subject (i32.add (local.get $subject) (i32.const 16)))
      (br_if $next_bases
        (i32.lt_u (local.get $subject) (i32.add (local.get $rows) (i32.shr_u (local.get $width) (i32.const 1))))))

    ;; Row 0 is one deletion.
    (local.set $column (i16x8.add (i16x8.splat (local.get $low)) (v128.const i16x8 0 1 2 3 4 5 6 7)))
    (loop $next_lanes
      (local.set $score
        (v128.bitselect
          (local.get $none)
          (v128.and
            (i16x8.neg (i16x8.add (local.get $opening) (i16x8.mul (local.get $column) (local.get $step))))
            (i16x8.gt_s (local.get $column) (v128.const i64x2 0 0)))
          (i16x8.shr_s (local.get $column) (i32.const 15))))
      (v128.store offset=16384 (local.get $at) (local.get $score))
      (v128.store offset=8192 (local.get $at)
        (i16x8.sub_sat_s (i16x8.sub_sat_s (local.get $score) (local.get $opening)) (local.get $step)))
      (local.set $column (i16x8.add (local.get $column) (v128.const i16x8 8 8 8 8 8 8 8 8)))
      (local.set $at (i32.add (local.get $at) (i32.const 16)))
      (br_if $next_lanes (i32.lt_u (local.get $at) (local.get $width))))
    (v128.store offset=8192 (local.get $width) (local.get $none))

    (block $done
      (loop $next_row
        (br_if $done (i32.eq (local.get $row) (local.get $rows)))
        (local.set $base (i16x8.splat (i32.load8_u offset=16 (local.get $row))))
        (local.set $known (i16x8.ne (local.get $base) (i16x8.splat (i32.const 0xfe))))
        ;; A transition flips the bits 0x06 between A and G, and 0x17 between C and T.
        (local.set $transition
          (v128.xor
            (local.get $base)
            (v128.bitselect
              (i16x8.splat (i32.const 0x06))
              (i16x8.splat (i32.const 0x17))
              (v128.or
                (i16x8.eq (local.get $base) (i16x8.splat (i32.const 0x41)))
                (i16x8.eq (local.get $base) (i16x8.splat (i32.const 0x47)))))))
        (local.set $reward
          (v128.and (local.get $known) (i16x8.splat (i32.add (local.get $match) (local.get $mismatch)))))
        (local.set $penalty (v128.and (local.get $known) (i16x8.splat (local.get $mismatch))))
        (local.set $subject (local.get $row))
        (local.set $row (i32.add (local.get $row) (i32.const 1)))
        (local.set $at (i32.const 0))
        (local.set $carry (local.get $none))
        (local.set $top (local.get $none))
        (local.set $next (v128.load (i32.const 8192)))
        (loop $next_lanes
          ;; An insertion comes from the next lane of the row above.
          (local.set $these (local.get $next))
          (local.set $next (v128.load offset=8208 (local.get $at)))
          (local.set $insertion
            (i8x16.shuffle 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 (local.get $these) (local.get $next)))
          (local.set $others (v128.load8x8_u offset=4096 (local.get $subject)))
          (local.set $score
            (i16x8.max_s
              (local.get $insertion)
              (i16x8.add_sat_s
                (v128.load offset=16384 (local.get $cells))
                (v128.and
                  (v128.load8x8_s offset=12288 (local.get $subject))
                  (i16x8.sub
                    (v128.or
                      (v128.and (i16x8.eq (local.get $others) (local.get $base)) (local.get $reward))
                      (v128.and (i16x8.eq (local.get $others) (local.get $transition)) (local.get $discount)))
                    (local.get $penalty))))))

          ;; A deletion comes from any earlier lane: a running maximum, in three doubling steps.
          ;; Including a lane's own score minus a gap opening is harmless, and saves a shift.
          (local.set $deletion (i16x8.sub_sat_s (local.get $score) (local.get $opening)))
          (local.set $deletion
            (i16x8.max_s
              (local.get $deletion)
              (i16x8.sub_sat_s
                (i8x16.shuffle 14 15 16 17 18 19 20 21 22 23 24 25 26 27 28 29 (local.get $none) (local.get $deletion))
                (local.get $step))))
          (local.set $deletion
            (i16x8.max_s
              (local.get $deletion)
              (i16x8.sub_sat_s
                (i8x16.shuffle 12 13 14 15 16 17 18 19 20 21 22 23 24 25 26 27 (local.get $none) (local.get $deletion))
                (local.get $step2))))
          (local.set $deletion
            (i16x8.max_s
              (local.get $deletion)
              (i16x8.sub_sat_s
                (i8x16.shuffle 8 9 10 11 12 13 14 15 16 17 18 19 20 21 22 23 (local.get $none) (local.get $deletion))
                (local.get $step4))))
          (local.set $deletion
            (i16x8.max_s (local.get $deletion) (i16x8.sub_sat_s (local.get $carry) (local.get $ramp))))
          (local.set $carry
            (i8x16.shuffle 14 15 14 15 14 15 14 15 14 15 14 15 14 15 14 15 (local.get $deletion) (local.get $deletion)))
          (local.set $score (i16x8.max_s (local.get $score) (local.get $deletion)))

          (v128.store offset=16384 (i32.add (local.get $cells) (local.get $width)) (local.get $score))
          (v128.store offset=8192 (local.get $at)
            (i16x8.sub_sat_s
              (i16x8.max_s (local.get $insertion) (i16x8.sub_sat_s (local.get $score) (local.get $opening)))
              (local.get $step)))
          (local.set $top (i16x8.max_s (local.get $top) (local.get $score)))
          (local.set $cells (i32.add (local.get $cells) (i32.const 16)))
          (local.set $subject (i32.add (local.get $subject) (i32.const 8)))
          (local.set $at (i32.add (local.get $at) (i32.const 16)))
          (br_if $next_lanes (i32.lt_u (local.get $at) (local.get $width))))

        (local.set $top
          (i16x8.max_s (local.get $top)
            (i8x16.shuffle 8 9 10 11 12 13 14 15 0 1 2 3 4 5 6 7 (local.get $top) (local.get $top))))
        (local.set $top
          (i16x8.max_s (local.get $top)
            (i8x16.shuffle 4 5 6 7 0 1 2 3 12 13 14 15 8 9 10 11 (local.get $top) (local.get $top))))
        (local.set $top
          (i16x8.max_s (local.get $top)
            (i8x16.shuffle 2 3 4 5 6 7 8 9 10 11 12 13 14 15 0 1 (local.get $top) (local.get $top))))
        (local.set $row_best (i16x8.extract_lane_s 0 (local.get $top)))
        (if (i32.gt_s (local.get $row_best) (local.get $best))
          (then
            (local.set $best (local.get $row_best))
            (i32.store (i32.const 0) (local.get $row))))
        (br_if $next_row (i32.le_s (i32.sub (local.get $best) (local.get $row_best)) (local.get $drop)))))
    (local.get $row)))

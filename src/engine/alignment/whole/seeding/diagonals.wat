;; The best ungapped local alignment of each diagonal.
;; `deno task build:wasm` compiles this file to diagonals_wasm.ts.
;;
;; Diagonal d pairs query base i with subject base d + i. Scores are 16 bits wide and count from
;; -32768, so saturation does the work of max(0, score).
;;
;; Memory:     0  the best score
;;            16  the query, with 0xfe for an unknown base
;;          4096  the subject, up to 8,192 bases
;;         16384  the profile: for A, C, T, G and unknown, the score against each subject base
;;         98304  the best score of each diagonal
(module
  (memory (export "memory") 2)

  ;; The profile of the first $columns subject bases, for a query base and its transition.
  (func $fill_profile
    (param $at i32) (param $columns i32) (param $base i32) (param $transition_base i32)
    (param $match i32) (param $mismatch i32) (param $transition i32)
    (local $column i32) (local $bases v128)
    (loop $next_bases
      (local.set $bases (v128.load8x8_u offset=4096 (local.get $column)))
      (v128.store (i32.add (local.get $at) (i32.shl (local.get $column) (i32.const 1)))
        (v128.bitselect
          (i16x8.splat (local.get $match))
          (i16x8.neg
            (v128.bitselect
              (i16x8.splat (local.get $transition))
              (i16x8.splat (local.get $mismatch))
              (i16x8.eq (local.get $bases) (i16x8.splat (local.get $transition_base)))))
          (i16x8.eq (local.get $bases) (i16x8.splat (local.get $base)))))
      (local.set $column (i32.add (local.get $column) (i32.const 8)))
      (br_if $next_bases (i32.lt_u (local.get $column) (local.get $columns)))))

  ;; The first of $count diagonals that has the best score. It scores 32 diagonals at a time.
  (func (export "bestDiagonal")
    (param $rows i32) (param $count i32) (param $match i32) (param $mismatch i32) (param $transition i32)
    (result i32)
    (local $columns i32) (local $diagonal i32) (local $row i32) (local $base i32) (local $at i32)
    (local $score i32) (local $best i32) (local $best_diagonal i32)
    (local $a v128) (local $b v128) (local $c v128) (local $d v128)
    (local $top_a v128) (local $top_b v128) (local $top_c v128) (local $top_d v128)
    (local.set $columns (i32.add (local.get $rows) (local.get $count)))
    (call $fill_profile (i32.const 16384) (local.get $columns) (i32.const 0x41) (i32.const 0x47)
      (local.get $match) (local.get $mismatch) (local.get $transition))
    (call $fill_profile (i32.const 32768) (local.get $columns) (i32.const 0x43) (i32.const 0x54)
      (local.get $match) (local.get $mismatch) (local.get $transition))
    (call $fill_profile (i32.const 49152) (local.get $columns) (i32.const 0x54) (i32.const 0x43)
      (local.get $match) (local.get $mismatch) (local.get $transition))
    (call $fill_profile (i32.const 65536) (local.get $columns) (i32.const 0x47) (i32.const 0x41)
      (local.get $match) (local.get $mismatch) (local.get $transition))

    (loop $next_diagonals
      (local.set $a (local.tee $b (local.tee $c (local.tee $d (i16x8.splat (i32.const -32768))))))
      (local.set $top_a (local.tee $top_b (local.tee $top_c (local.tee $top_d (local.get $a)))))
      (local.set $row (i32.const 0))
      (loop $next_row
        ;; Bits 1 and 2 tell the four bases apart. The profile of an unknown base stays 0.
        (local.set $base (i32.load8_u offset=16 (local.get $row)))
        (local.set $at
          (i32.add
            (select
              (i32.const 65536)
              (i32.shl (i32.and (local.get $base) (i32.const 6)) (i32.const 13))
              (i32.eq (local.get $base) (i32.const 0xfe)))
            (i32.shl (i32.add (local.get $diagonal) (local.get $row)) (i32.const 1))))
        (local.set $a (i16x8.add_sat_s (local.get $a) (v128.load offset=16384 (local.get $at))))
        (local.set $b (i16x8.add_sat_s (local.get $b) (v128.load offset=16400 (local.get $at))))
        (local.set $c (i16x8.add_sat_s (local.get $c) (v128.load offset=16416 (local.get $at))))
        (local.set $d (i16x8.add_sat_s (local.get $d) (v128.load offset=16432 (local.get $at))))
        (local.set $top_a (i16x8.max_s (local.get $top_a) (local.get $a)))
        (local.set $top_b (i16x8.max_s (local.get $top_b) (local.get $b)))
        (local.set $top_c (i16x8.max_s (local.get $top_c) (local.get $c)))
        (local.set $top_d (i16x8.max_s (local.get $top_d) (local.get $d)))
        (local.set $row (i32.add (local.get $row) (i32.const 1)))
        (br_if $next_row (i32.lt_u (local.get $row) (local.get $rows))))
      (local.set $at (i32.shl (local.get $diagonal) (i32.const 1)))
      (v128.store offset=98304 (local.get $at) (local.get $top_a))
      (v128.store offset=98320 (local.get $at) (local.get $top_b))
      (v128.store offset=98336 (local.get $at) (local.get $top_c))
      (v128.store offset=98352 (local.get $at) (local.get $top_d))
      (local.set $diagonal (i32.add (local.get $diagonal) (i32.const 32)))
      (br_if $next_diagonals (i32.lt_u (local.get $diagonal) (local.get $count))))

    (local.set $diagonal (i32.const 0))
    (loop $next_diagonal
      (local.set $score
        (i32.add (i32.load16_s offset=98304 (i32.shl (local.get $diagonal) (i32.const 1))) (i32.const 32768)))
      (if (i32.gt_s (local.get $score) (local.get $best))
        (then
          (local.set $best (local.get $score))
          (local.set $best_diagonal (local.get $diagonal))))
      (local.set $diagonal (i32.add (local.get $diagonal) (i32.const 1)))
      (br_if $next_diagonal (i32.lt_u (local.get $diagonal) (local.get $count))))
    (i32.store (i32.const 0) (local.get $best))
    (local.get $best_diagonal)))

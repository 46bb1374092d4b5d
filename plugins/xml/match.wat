;; The inner loop of the XML scanner. `deno task build:wasm` makes match_wasm.ts of it.
;; patterns.ts lays out the memory and the cells.
(module
  (memory (export "memory") 1)

  ;; Matches the input from $at against the cells from $cell on. Returns where the match ends, or -1.
  ;; $at, $end and the spans that it stores count from $input.
  ;;
  ;; A cell:   0  64 bytes of markup
  ;;          64  64 bytes of mask, all ones where the markup counts
  ;;         128  the length of the markup
  ;;         132  what follows it: the address of the span of a value, -1 for more markup, -2 for nothing
  (func (export "match")
    (param $cell i32) (param $input i32) (param $at i32) (param $end i32) (result i32)
    (local $here i32) (local $then i32) (local $found i32)
    (loop $next_cell
      (local.set $here (i32.add (local.get $input) (local.get $at)))
      (local.set $at (i32.add (local.get $at) (i32.load offset=128 (local.get $cell))))
      (if (i32.gt_u (local.get $at) (local.get $end)) (then (return (i32.const -1))))

      ;; All 64 bytes at once: a loop of varying length would cost more in missed branches.
      (if
        (v128.any_true
          (v128.or
            (v128.or
              (v128.and
                (v128.xor (v128.load (local.get $here)) (v128.load (local.get $cell)))
                (v128.load offset=64 (local.get $cell)))
              (v128.and
                (v128.xor (v128.load offset=16 (local.get $here)) (v128.load offset=16 (local.get $cell)))
                (v128.load offset=80 (local.get $cell))))
            (v128.or
              (v128.and
                (v128.xor (v128.load offset=32 (local.get $here)) (v128.load offset=32 (local.get $cell)))
                (v128.load offset=96 (local.get $cell)))
              (v128.and
                (v128.xor (v128.load offset=48 (local.get $here)) (v128.load offset=48 (local.get $cell)))
                (v128.load offset=112 (local.get $cell))))))
        (then (return (i32.const -1))))

      (local.set $then (i32.load offset=132 (local.get $cell)))
      (local.set $cell (i32.add (local.get $cell) (i32.const 144)))
      (br_if $next_cell (i32.eq (local.get $then) (i32.const -1)))
      (if (i32.eq (local.get $then) (i32.const -2)) (then (return (local.get $at))))

      ;; A value runs up to the next "<".
      (i32.store (local.get $then) (local.get $at))
      (loop $next_bytes
        (local.set $found
          (i8x16.bitmask
            (i8x16.eq
              (v128.load (i32.add (local.get $input) (local.get $at)))
              (i8x16.splat (i32.const 0x3c)))))
        (if (i32.eqz (local.get $found))
          (then
            (local.set $at (i32.add (local.get $at) (i32.const 16)))
            (br_if $next_bytes (i32.lt_u (local.get $at) (local.get $end)))
            (return (i32.const -1)))))
      (local.set $at (i32.add (local.get $at) (i32.ctz (local.get $found))))
      (i32.store offset=4 (local.get $then) (local.get $at))
      (br $next_cell))
    (unreachable)))

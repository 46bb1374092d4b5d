;; The inner loops of the XML and table readers. `deno task build:wasm` compiles it to loops_wasm.ts.
;; Offsets in the input are relative to $input, and 64 bytes past $end may be read.
(module
  (memory (export "memory") 1)

  ;; Matches the input from $at against the cells from $cell on. Returns where the match ends, or -1.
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

      ;; All 64 bytes at once: a loop of varying length would cost more in mispredicted branches.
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
    (unreachable))

  ;; Splits the line at $at into cells. Their starts go to address 0 on, their ends to 4096 on.
  ;; Returns their number, or 0 for a line that needs more care: one that is cut off by $end, has
  ;; over 1000 cells, or holds a quote or a space.
  (func (export "split")
    (param $delimiter i32) (param $input i32) (param $at i32) (param $end i32) (result i32)
    (local $bytes v128) (local $slot i32) (local $place i32)
    (local $line_feeds i32) (local $in_line i32) (local $delimiters i32)
    (i32.store (i32.const 0) (local.get $at))
    (loop $next_bytes
      (local.set $bytes (v128.load (i32.add (local.get $input) (local.get $at))))
      (local.set $line_feeds
        (i8x16.bitmask (i8x16.eq (local.get $bytes) (i8x16.splat (i32.const 0x0a)))))
      ;; The bits up to and including the first line feed; all, if there is none.
      (local.set $in_line
        (i32.xor (local.get $line_feeds) (i32.sub (local.get $line_feeds) (i32.const 1))))
      ;; A space and a quote differ in one bit.
      (if
        (i32.and
          (local.get $in_line)
          (i8x16.bitmask
            (i8x16.eq
              (v128.or (local.get $bytes) (i8x16.splat (i32.const 0x02)))
              (i8x16.splat (i32.const 0x22)))))
        (then (return (i32.const 0))))

      (local.set $delimiters
        (i32.and
          (local.get $in_line)
          (i32.or
            (local.get $line_feeds)
            (i8x16.bitmask (i8x16.eq (local.get $bytes) (i8x16.splat (local.get $delimiter)))))))
      (block $done
        (loop $next_cell
          (br_if $done (i32.eqz (local.get $delimiters)))
          (local.set $place (i32.add (local.get $at) (i32.ctz (local.get $delimiters))))
          (i32.store offset=4096 (local.get $slot) (local.get $place))
          (i32.store offset=4 (local.get $slot) (i32.add (local.get $place) (i32.const 1)))
          (local.set $slot (i32.add (local.get $slot) (i32.const 4)))
          (local.set $delimiters
            (i32.and (local.get $delimiters) (i32.sub (local.get $delimiters) (i32.const 1))))
          (br $next_cell)))

      (if (local.get $line_feeds)
        (then
          (return
            (select
              (i32.shr_u (local.get $slot) (i32.const 2))
              (i32.const 0)
              (i32.lt_u (local.get $place) (local.get $end))))))
      (local.set $at (i32.add (local.get $at) (i32.const 16)))
      (br_if $next_bytes
        (i32.and
          (i32.lt_u (local.get $at) (local.get $end))
          (i32.lt_u (local.get $slot) (i32.const 4000)))))
    (i32.const 0)))

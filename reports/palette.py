"""The colours of charts and paper. Critical work is darker than other work, so the two differ in grey too."""

INK, MUTED, EDGE, RULE, STRIPE, OFF, WHITE = "#1f2937", "#566377", "#cbd5e1", "#e8edf3", "#f6f8fb", "#eef1f5", "#ffffff"
WORK, PALE, CRITICAL, DARK, ALARM = "#3f76b5", "#b9d0ea", "#c9403b", "#6f1613", "#a32622"
MOVED, BEFORE = "#e9a23b", "#9aa5b5"

-- Invented exchange rates, from October 2024 to December 2025.
select
  ['Ene', 'Feb', 'Mar', 'Abr', 'May', 'Jun', 'Jul', 'Ago', 'Set', 'Oct', 'Nov', 'Dic'][(t + 23) % 12 + 1]
    || '.' || (2024 + (t + 23) // 12) as periodo,
  round(3.6 - 0.006 * t + 0.06 * sin(t * 1.1), 4) as "SYNTHETIC rate"
from range(-14, 1) as ticks (t)
order by t

-- The figures in use from report B-2402, and every warning about its files that still stands.
{{ checked(ref('hojas_sbs_capital'), 'B-2402', adds_up="medida = 'activos_ponderados'") }}

-- The figures in use from report B-2401, and every warning about its files that still stands.
{{ checked(ref('hojas_sbs_indicadores'), 'B-2401', adds_up='false') }}

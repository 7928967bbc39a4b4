-- The figures in use from report B-2315, and every warning about its files that still stands.
{{ checked(ref('hojas_sbs_creditos'), 'B-2315') }}

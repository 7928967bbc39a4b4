{% macro fahrenheit_to_celsius(degrees) -%}
  (({{ degrees }} - 32) * 5 / 9)
{%- endmacro %}

{% macro to_celsius(degrees, units) -%}
  case {{ units }}
    when 'kelvin' then round({{ degrees }} - 273.15, 6)
    when 'imperial' then round({{ fahrenheit_to_celsius(degrees) }}, 6)
    else {{ degrees }}
  end
{%- endmacro %}

{# Relative humidity in percent from temperature and dew point in Celsius, by the Magnus formula. #}
{% macro magnus_humidity(temp, dew_point) -%}
  100 * exp(17.62 * {{ dew_point }} / (243.12 + {{ dew_point }}) - 17.62 * {{ temp }} / (243.12 + {{ temp }}))
{%- endmacro %}

{# The sine of the sun's elevation, positive while its centre is above the horizon: the dot product of the
   local vertical and the direction of the sun, whose place on the ecliptic is taken to two terms. #}
{% macro sun_height(epoch, lat, lon) -%}
  {%- set days = '((' ~ epoch ~ ') / 864e2 - 10957.5)' -%}
  {%- set anomaly = 'radians(357.528 + 0.9856003 * ' ~ days ~ ')' -%}
  {%- set ecliptic = 'radians(280.46 + 0.9856474 * ' ~ days ~ ' + 1.915 * sin(' ~ anomaly ~ ') + 0.02 * sin(2 * ' ~ anomaly ~ '))' -%}
  {%- set sidereal = 'radians(280.46062 + 360.98564737 * ' ~ days ~ ' + ' ~ lon ~ ')' -%}
  (
    sin(radians({{ lat }})) * sin(radians(23.437)) * sin({{ ecliptic }})
    + cos(radians({{ lat }})) * (
      cos({{ sidereal }}) * cos({{ ecliptic }}) + sin({{ sidereal }}) * cos(radians(23.437)) * sin({{ ecliptic }})
    )
  )
{%- endmacro %}

{# An angle brought into 0 up to 360. #}
{% macro compass_degrees(degrees) -%}
  ((({{ degrees }}) % 360 + 360) % 360)
{%- endmacro %}

{#- What Python's Jinja prints, one row for each expression. -#}
{% set seen = {} %}{% do seen.update({'b': 1}, a=[1, 2.0, none]) %}
{% set list = [3, 1] %}{% do list.append(2) %}{{ list.extend([9]) or '' }}
{% set ns = namespace(total=0) %}
{% for n in list if n < 9 %}{% if n == 1 %}{% continue %}{% endif %}{% set ns.total = ns.total + n %}{% set lost = n %}{% endfor %}
{% set block | upper %} a {{- ' b ' -}} c {% raw %}{{ d }}{% endraw %}{% endset %}
{% set called %}{% call(word) twice('x') %}<{{ word }}>{% endcall %}{% endset %}
{% set first, second = 'a.b.c'.rsplit('.', 1) %}
{% set people = [{'n': 'b', 'age': 3}, {'n': 'A', 'age': 7}] %}
{% do log('rendered', info=false) %}
{% set values = [
  seen, list, ns.total, lost, lost is defined, block, called, first, second, true, none, (1,), ('a', "it's"),
  7 / 2, 6 / 2, 7 // 2, -7 // 2, -7 % 3, 2 ** 70, 1e-5, 1e16, 1 + 2 * 3 ~ '' if false else 'x' ~ 1 * 2, 1 < 2 < 2, 'ab' * 2,
  2.5 | round, 2.675 | round(2), 0.125 | round(2), 3.7 | int, '4x' | int(9), '1.5' | float, -3 | abs, var('scale'), var('vat'), var('nothing', none),
  list[1:], list[::-1], 'abcdef'[-3:-1], list[-1], list | sort(reverse=true), list | sum, list | max, list | select('odd') | list,
  people | map(attribute='n') | sort | join('+'), people | selectattr('age', 'gt', 5) | list, ['a', 'A', 'b'] | unique | list,
  seen | dictsort, seen | tojson, tojson(seen), fromjson('{"k": [1, 1.0, true]}'), seen.get('z', 4), 'b' in seen, 3 not in list,
  '%s-%03d-%.2f' | format('a', 7, 1), '{}:{n:02d}'.format('h', n=5), ' a  b '.split(), 'a_b'.title(), 'xxaxx'.strip('x'), 'aaa'.replace('a', 'b', 2),
  '' | default('d'), '' | default('d', true), [] or 'empty', 0 and 1, 'a\nb' | indent(2), zip([1, 2], 'ab') | list, range(5, 0, -2) | list,
  list is iterable, seen is mapping, 1 is number, none is not none, 6 is divisibleby 3, local_md5('a'),
  (modules.datetime.date(2024, 3, 1) - modules.datetime.timedelta(days=1)).strftime('%d %b %Y'),
  modules.datetime.datetime(2024, 1, 2, 3, 4).isoformat(), run_started_at.year > 2000, invocation_id | length,
  this.schema, this.name, ref('orders').identifier, ref('takings').schema, source('crm', 'people').identifier,
  target.name, target.schema, target.type, target.database, project_name, model.name, execute, columns_of(['a', 'b'], prefix='t'),
] %}
{% for value in values %}
select {{ loop.index }} as position, $text${{ value }}$text$ as printed {{ 'union all' if not loop.last }}
{% endfor %}

<!-- Stiff channels that cross every interface and touch no wall. -->
<ParameterList name="Ieti">
  <ParameterList name="Geometry">
    <Parameter name="Generator" type="string" value="Grid"/>
    <Parameter name="Patches" type="string" value="8 8"/>
  </ParameterList>
  <ParameterList name="Discretization">
    <Parameter name="Degree" type="int" value="3"/>
    <Parameter name="Subdivisions" type="int" value="24"/>
  </ParameterList>
  <ParameterList name="Problem">
    <Parameter name="Diffusion" type="string" value="mod(floor(y*64), 4) == 1 &amp;&amp; x &gt; 0.05 ? 1e6 : 1"/>
    <Parameter name="Source" type="string" value="1 + x*y"/>
    <ParameterList name="Boundary Conditions">
      <ParameterList name="wall">
        <Parameter name="Sides" type="string" value="left"/>
      </ParameterList>
    </ParameterList>
  </ParameterList>
</ParameterList>

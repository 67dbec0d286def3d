<!-- A steel crane hook, held by its shank, with a sling pressing into it. Centimetres and newtons. -->
<ParameterList name="Ieti">
  <ParameterList name="Geometry">
    <Parameter name="Generator" type="string" value="Hook"/>
  </ParameterList>
  <ParameterList name="Discretization">
    <Parameter name="Degree" type="int" value="3"/>
    <Parameter name="Subdivisions" type="int" value="4"/>
  </ParameterList>
  <ParameterList name="Problem">
    <Parameter name="Equation" type="string" value="Elasticity"/>
    <Parameter name="Young Modulus" type="string" value="21e6"/>
    <Parameter name="Poisson Ratio" type="string" value="0.3"/>
    <ParameterList name="Boundary Conditions">
      <ParameterList name="nut">
        <Parameter name="Type" type="string" value="Dirichlet"/>
        <Parameter name="Sides" type="string" value="shank"/>
      </ParameterList>
      <ParameterList name="sling">
        <Parameter name="Type" type="string" value="Pressure"/>
        <Parameter name="Sides" type="string" value="inner"/>
        <Parameter name="Value" type="string" value="z &lt; 0 ? 3000*exp(-(x/0.45)^2) : 0"/>
      </ParameterList>
    </ParameterList>
  </ParameterList>
  <ParameterList name="Output">
    <Parameter name="Probes" type="string" value="-1.1 0 0.1; 1.55 0 1.25"/>
  </ParameterList>
</ParameterList>
